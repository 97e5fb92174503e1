package memory

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"unsafe"
)

func systemLimits() []Limit {
	root := os.DirFS("/")
	return slices.Concat(resourceLimits(root), groupLimits(root), machineLimits(root))
}

// arena is the unit in which the runtime takes address space for the heap.
const arena = 64 * MB

// resourceLimits returns what the limits of the process leave. The runtime has already taken most
// of a gigabyte of address space, which it hardly uses.
func resourceLimits(root fs.FS) (limits []Limit) {
	if limit, used, ok := resource(root, syscall.RLIMIT_AS, "VmSize:"); ok {
		// The heap starts at a random place in its first arena, so that cannot be counted on; but a program that has begun has some room.
		used -= laterArenas(root)
		arenas := max(math.Floor(float64((limit-used)/arena)), 0.5)
		limits = append(limits, Limit{Bytes(arenas) * arena, fmt.Sprintf("the limit on address space (ulimit -v), less %v for the runtime,", used)})
	}
	if limit, used, ok := resource(root, syscall.RLIMIT_DATA, "VmData:"); ok {
		limits = append(limits, Limit{max(limit-used, MB), "the limit on data (ulimit -d)"})
	}
	return limits
}

// resource returns a limit of the process, if that is set, and how much of it is used.
func resource(root fs.FS, which int, key string) (limit, used Bytes, ok bool) {
	var l syscall.Rlimit
	if syscall.Getrlimit(which, &l) != nil || l.Cur == math.MaxUint64 {
		return 0, 0, false
	}
	used, ok = field(root, "proc/self/status", key)
	return Bytes(l.Cur), used, ok
}

// laterArenas returns the address space that the heap has beyond its first arena: the
// length of the unbroken run of mappings that holds an object on the heap, less one arena.
func laterArenas(root fs.FS) Bytes {
	text, _ := fs.ReadFile(root, "proc/self/maps") // without it none are counted
	object := uint64(uintptr(unsafe.Pointer(unsafe.SliceData(text))))
	var first, last uint64
	for line := range strings.Lines(string(text)) {
		var from, to uint64
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err != nil || from != last && last > object {
			break
		}
		if from != last {
			first = from
		}
		last = to
	}
	return max(0, Bytes(last-first)-arena)
}

// groupLimits returns those of the process's control group and of each above it, in either version.
func groupLimits(root fs.FS) (limits []Limit) {
	text, _ := fs.ReadFile(root, "proc/self/cgroup") // without it there are no limits
	for line := range strings.Lines(string(text)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) < 3 {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(parts[1], ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if parts[1] != "" {
			continue
		}
		// In a container the group is named from the host's root, but is itself mounted as the root.
		for group := path.Clean("/" + parts[2]); ; group = path.Dir(group) {
			if size, ok := field(root, path.Join(mount, group, file), ""); ok {
				limits = append(limits, Limit{size, "the limit of the container or job"})
			}
			if group == "/" {
				break
			}
		}
	}
	return limits
}

func machineLimits(root fs.FS) []Limit {
	free, ok := field(root, "proc/meminfo", "MemAvailable:")
	if !ok {
		return nil
	}
	swap, _ := field(root, "proc/meminfo", "SwapFree:")
	return []Limit{{free + swap, machine}}
}

// field returns the size on the first line of a file that starts with the key.
func field(root fs.FS, name, key string) (Bytes, bool) {
	text, _ := fs.ReadFile(root, name) // a file that is not there has no lines
	for line := range strings.Lines(string(text)) {
		if rest, ok := strings.CutPrefix(line, key); ok {
			number, kilo := strings.CutSuffix(strings.TrimSpace(rest), " kB")
			x, err := strconv.ParseFloat(number, 64)
			if kilo {
				x *= 1 << 10
			}
			return Bytes(x), err == nil
		}
	}
	return 0, false
}
