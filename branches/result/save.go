package result

import "github.com/contin-dde/contin/internal/atomicfile"

// Save writes r to the file at path, which at every moment holds either its
// old contents or the whole of r. A symbolic link is followed, and a device or
// a pipe is written to in place.
func (r *Result) Save(path string) error { return atomicfile.Write(path, r.Write) }
