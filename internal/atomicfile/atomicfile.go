// Package atomicfile writes a file wholly or not at all.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives the file at path the contents that fill writes. At every moment the
// file holds either its old contents or all the new ones. A symbolic link is
// followed, and a device or a pipe is written to in place.
func Write(path string, fill func(io.Writer) error) error {
	return cannotWrite(path, write(path, fill))
}

// Check returns the error with which Write would fail to open path, if any,
// so that a caller can find out before a long computation. It changes nothing.
func Check(path string) error {
	d, err := resolve(path)
	if err != nil || d.special() {
		return cannotWrite(path, err)
	}
	f, err := d.sibling()
	if err != nil {
		return cannotWrite(path, err)
	}
	return cannotWrite(path, errors.Join(f.Close(), os.Remove(f.Name())))
}

func write(path string, fill func(io.Writer) error) error {
	d, err := resolve(path)
	if err != nil {
		return err
	}
	if d.special() {
		f, err := os.OpenFile(d.path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(fill(f), f.Close())
	}
	f, err := d.sibling()
	if err != nil {
		return err
	}
	if d.old != nil {
		_ = f.Chmod(d.old.Mode().Perm()) // some file systems have no permissions to keep
	}
	if err = fill(f); err == nil {
		err = f.Sync()
	}
	if err = errors.Join(err, f.Close()); err == nil {
		err = os.Rename(f.Name(), d.path)
	}
	if err != nil {
		_ = os.Remove(f.Name()) // the first error is the one to report
	}
	return err
}

// destination is where a path leads.
type destination struct {
	path string
	old  fs.FileInfo // nil if nothing is there yet
}

func (d destination) special() bool { return d.old != nil && !d.old.Mode().IsRegular() }

// sibling creates a temporary file that can be renamed to d. It avoids
// os.CreateTemp, whose files only their owner can read.
func (d destination) sibling() (*os.File, error) {
	dir, _ := filepath.Split(d.path)
	return os.OpenFile(dir+".contin-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func resolve(path string) (destination, error) {
	old, err := os.Stat(path)
	d := destination{path, old}
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return d, err
	case old.IsDir():
		return d, errors.New("it is a folder")
	case d.special():
		return d, nil
	default:
		// A rename would replace even a file that is protected from writing.
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return d, err
		}
		if err := f.Close(); err != nil {
			return d, err
		}
	}
	d.path = follow(path)
	return d, nil
}

// follow returns the end of a chain of symbolic links, which must not be a
// loop. Unlike with filepath.EvalSymlinks, no file need be there yet.
func follow(path string) string {
	target, err := os.Readlink(path)
	if err != nil {
		return path
	}
	if !filepath.IsAbs(target) {
		dir, _ := filepath.Split(path)
		target = dir + target
	}
	return follow(target)
}

// cannotWrite names the user's path in err, in place of the temporary file.
func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	if pe, ok := errors.AsType[*fs.PathError](err); ok {
		err = pe.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
