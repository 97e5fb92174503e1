package memory

import (
	"slices"
	"testing"
	"testing/fstest"
)

func TestLimitsAreReadFromTheSystem(t *testing.T) {
	for name, test := range map[string]struct {
		files map[string]string
		want  []Bytes
	}{
		"nothing": {},
		"machine": {map[string]string{"proc/meminfo": "MemTotal: 9999999 kB\nMemAvailable:   2048 kB\nSwapFree: 1024 kB\n"}, []Bytes{3 * MB}},
		"version 2, set above": {map[string]string{
			"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/memory.max": "max\n", "sys/fs/cgroup/job/memory.max": "1073741824\n",
		}, []Bytes{GB}},
		"version 1, in a container": {map[string]string{
			"proc/self/cgroup": "5:cpu:/other\n4:memory:/docker/abc\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "2097152\n", "sys/fs/cgroup/other/memory.max": "1\n",
		}, []Bytes{2 * MB}},
	} {
		root := fstest.MapFS{}
		for path, text := range test.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		var got []Bytes
		for _, l := range append(groupLimits(root), machineLimits(root)...) {
			got = append(got, l.Size)
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}
