package memory

import (
	"encoding/binary"
	"syscall"
)

// systemLimits leaves out those of the process, which macOS does not hold the heap to.
func systemLimits() []Limit {
	value, err := syscall.Sysctl("hw.memsize")
	if err != nil {
		return nil
	}
	var size [8]byte // Sysctl drops a last zero byte, as of a string
	copy(size[:], value)
	return []Limit{{Bytes(binary.LittleEndian.Uint64(size[:])), machine}}
}
