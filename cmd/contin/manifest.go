package main

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study"
	"github.com/contin-dde/contin/internal/atomicfile"
)

// manifestName is the file that lists the runs of a batch, so that its folder tells what it lacks.
const manifestName = "contin.batch"

// manifest lists the runs of a batch in order. Every shard writes the same one.
type manifest []batchRun

type batchRun struct {
	Result string                `json:"result"` // the names of its files
	Study  string                `json:"study"`
	Sweep  result.Named[float64] `json:"sweep,omitzero"`
	Digest string                `json:"digest"` // of all that it is computed from

	study *study.Study
}

type manifestFile struct {
	Format  string   `json:"format"`
	Version int      `json:"version"`
	Runs    manifest `json:"runs"`
}

func (r batchRun) describe() string { return r.Result + prefixed(": ", equations(r.Sweep)) }

// refusal returns the path of the file that stands for the result, if the run's values are refused.
func (r batchRun) refusal(dir string) string { return filepath.Join(dir, stem(r.Result)+".error") }

// digester returns the function that tells apart the runs of a study, by the values that are set.
func digester(input result.Study) func(sets ...result.Named[float64]) string {
	whole := sha256.New()
	fmt.Fprintf(whole, "%q %q", input.Text, input.Files)
	return func(sets ...result.Named[float64]) string {
		var words []string
		for _, set := range sets {
			for k, name := range set.Names {
				words = append(words, fmt.Sprint(name, "=", set.Values[k]))
			}
		}
		slices.Sort(words)
		sum := sha256.Sum256(fmt.Append(whole.Sum(nil), words))
		return fmt.Sprintf("%x", sum[:12])
	}
}

// planBatch names the results after their studies, with a number for each combination of a sweep.
func planBatch(studies []*study.Study) (runs manifest, err error) {
	owners := map[string]string{} // by name, in lower case since a file system may ignore it
	for _, s := range studies {
		input, set := s.Input()
		path, digest, sweep := s.Files()[0], digester(input), s.Sweep()
		for k := range max(1, len(sweep)) {
			run := batchRun{Result: stem(path) + ".json", Study: filepath.Base(path), study: s}
			if sweep != nil {
				run.Result, run.Sweep = fmt.Sprintf("%s-%0*d.json", stem(path), len(strconv.Itoa(len(sweep))), k+1), sweep[k]
			}
			if other, taken := owners[strings.ToLower(run.Result)]; taken {
				return nil, fmt.Errorf("%s and %s would both write %s; rename one of them", other, path, run.Result)
			}
			run.Digest, owners[strings.ToLower(run.Result)] = digest(set, run.Sweep), path
			runs = append(runs, run)
		}
	}
	return runs, nil
}

// save writes m to the folder, which it makes. To resume, that must not hold another batch.
func (m manifest) save(dir string, resume bool) error {
	if old, err := readManifest(dir); resume && err == nil {
		begun := map[string]bool{} // the studies, and the digests of their runs
		for _, run := range old {
			begun[run.Study], begun[run.Digest] = true, true
		}
		if i := slices.IndexFunc(m, func(run batchRun) bool { return begun[run.Study] && !begun[run.Digest] }); i >= 0 {
			return fmt.Errorf("cannot resume %s: %s or what is set has changed since the batch was begun; to begin again, leave out --resume or take another folder", dir, m[i].Study)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w", dir, errors.Unwrap(err))
	}
	return atomicfile.Write(filepath.Join(dir, manifestName), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(manifestFile{"contin-batch", 1, m})
	})
}

func readManifest(dir string) (manifest, error) {
	path := filepath.Join(dir, manifestName)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s holds no batch; it is the folder that contin run was given with -o", dir)
	}
	if err != nil {
		return nil, err
	}
	var file manifestFile
	switch err := json.Unmarshal(data, &file); {
	case err == nil && file.Version > 1:
		return nil, fmt.Errorf("%s has version %d, and this contin reads up to version 1: install a newer one", path, file.Version)
	case err != nil || file.Format != "contin-batch" || slices.ContainsFunc(file.Runs, func(r batchRun) bool { return !filepath.IsLocal(r.Result) }):
		return nil, fmt.Errorf("%s is damaged; run the batch with --resume to write it again", path)
	}
	return file.Runs, nil
}
