package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/contin-dde/contin/branches/result"
)

// slurmScript takes the number of tasks, the command of a shard, and that of the merge as one word.
const slurmScript = `#!/bin/sh
#SBATCH --job-name=contin
#SBATCH --array=1-%[1]d
#SBATCH --requeue
#SBATCH --open-mode=append

# Submit this with sbatch, and any options that your cluster asks for.
# A task that is requeued or submitted again goes on from what it has saved.

# The first task queues the merge, to run once all have ended. To merge twice does no harm.
if [ "$SLURM_ARRAY_TASK_ID" = "$SLURM_ARRAY_TASK_MIN" ]; then
	sbatch --job-name=contin-merge --dependency="afterany:$SLURM_ARRAY_JOB_ID" --partition="$SLURM_JOB_PARTITION" \
		${SLURM_JOB_ACCOUNT:+"--account=$SLURM_JOB_ACCOUNT"} --wrap=%[3]s ||
		echo "the merge could not be queued; run contin merge once all tasks have ended" >&2
fi

exec %[2]s --resume --shard "$SLURM_ARRAY_TASK_ID/%[1]d" --jobs "${SLURM_CPUS_PER_TASK:-1}"
`

// shellWord quotes text for a POSIX shell.
func shellWord(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

func slurmCommand(c console) *cobra.Command {
	var (
		output string
		set    result.Named[float64]
		shards int
	)
	cmd := &cobra.Command{
		Use:   "slurm STUDY...",
		Short: "Print a Slurm script that runs a batch as a job array, and then merges it",
		Long: `Print a script for sbatch. It names this program, the studies and DIR by their
full paths, so the nodes of the cluster must see them there too.`,
		Example: "  contin slurm sweep.toml -o results | sbatch --time=60",
		Args:    arguments(1, 1<<30),
		RunE: func(cmd *cobra.Command, args []string) error {
			if shards < 1 {
				return usageError(cmd, errors.New("--shards must be at least 1"))
			}
			studies, exit := loadAll(c, args, set)
			if exit != done {
				return exit
			}
			dir, err := batchFolder(output, studies)
			if err != nil {
				return err
			}
			runs, err := planBatch(studies)
			if err != nil {
				return err
			}
			self, err := os.Executable()
			if err != nil {
				return err
			}
			paths := append([]string{self, dir}, args...)
			for k, path := range paths {
				if path, err = filepath.Abs(path); err != nil {
					return err
				}
				if paths[k] = shellWord(path); strings.ContainsFunc(path, unsafeToPrint) || strings.ToValidUTF8(path, "") != path {
					return fmt.Errorf("the path %q cannot be written in a script; rename it", path)
				}
			}
			run := fmt.Sprintf("%s run %s -o %s", paths[0], strings.Join(paths[2:], " "), paths[1])
			for k, name := range set.Names {
				run += " --set " + shellWord(name+"="+strconv.FormatFloat(set.Values[k], 'g', -1, 64))
			}
			fmt.Fprintf(c.out, slurmScript, min(shards, len(runs)), run, shellWord(paths[0]+" merge "+paths[1]))
			return nil
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the results to the folder `DIR` (default: after the study, in this folder)")
	setFlag(cmd, &set)
	cmd.Flags().IntVar(&shards, "shards", 100, "share the runs among at most `N` tasks")
	return cmd
}
