package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// open replaces the work by a result, or by what a study computes.
func (s *session) open(ctx context.Context, path string) error {
	// The work is released first, since that may write the very file.
	if ok, err := s.release(ctx); !ok {
		return err
	}
	if isResult(path) || filepath.Ext(path) == ".json" {
		d, err := restore(path)
		if err != nil {
			return err
		}
		s.work = work{diagram: d, saved: d, source: path, output: path}
		if s.input.interactive {
			return show(s.console, d.Result(), nil)
		}
		return nil
	}
	loaded, err := load(s.console, path)
	if err == nil {
		err = checkMemory(loaded)
	}
	if err != nil {
		return err
	}
	ctx, stop := s.watch(ctx)
	defer stop()
	m := newMeter(s.console)
	s.work = work{diagram: loaded.Run(ctx, m.settings()), source: path, inputs: loaded.Files()}
	m.clear()
	if !s.input.interactive {
		return diagnose(s.err, s.diagram.Result(), false).orNil()
	}
	return report(s.console, s.diagram.Result()).orNil()
}

func (s *session) unsaved() bool { return s.diagram != s.saved }

// destination returns the file that save writes if it is given none.
func (s *session) destination() (string, error) {
	if s.output != "" {
		return s.output, nil
	}
	return defaultOutput(s.source)
}

func (s *session) save(args []string) error {
	path, err := s.destination()
	if len(args) > 0 {
		path, err = args[0], nil
	}
	if err != nil {
		return err
	}
	if err := checkOutput(path, s.inputs); err != nil {
		return err
	}
	// What the session has read or written is its own to change.
	if !sameFile(path, s.source) && (s.output == "" || !sameFile(path, s.output)) {
		if err := keepAdditions(s.err, path); err != nil {
			return err
		}
	}
	if err := s.diagram.Result().Save(path); err != nil {
		return err
	}
	s.saved, s.output = s.diagram, path
	fmt.Fprintln(s.err, "wrote", path)
	return nil
}

// release reports whether the work may be dropped, having asked what to do with any
// that is unsaved. Where nobody can answer, that goes to a recovery file.
func (s *session) release(ctx context.Context) (bool, error) {
	keep := s.rescue
	if s.unsaved() && s.input.interactive {
		path, err := s.destination()
		if err != nil {
			path = "a recovery file"
		}
		switch answer := s.ask(ctx, fmt.Sprintf("Save to %s first?", path)); {
		case answer == "cancel":
			return false, nil
		case answer == "no":
			return true, nil
		case answer == "yes" && err == nil:
			keep = func() error { return s.save(nil) }
		}
	}
	err := keep()
	return err == nil, err
}

// ask returns "yes", "no" or "cancel"; or "" if the input has ended.
func (s *session) ask(ctx context.Context, question string) string {
	for {
		fmt.Fprintln(s.err, question)
		line, err := s.read(ctx, "[y]es, [n]o or [c]ancel: ")
		if errors.Is(err, errAborted) {
			return "cancel"
		}
		if err != nil {
			return ""
		}
		for _, answer := range []string{"yes", "no", "cancel"} {
			if line != "" && strings.HasPrefix(answer, strings.ToLower(line)) {
				return answer
			}
		}
	}
}

// rescue writes any unsaved work to a new file: in this folder, or failing that in the temporary one.
func (s *session) rescue() error {
	if !s.unsaved() {
		return nil
	}
	var data bytes.Buffer
	if err := s.diagram.Result().Write(&data); err != nil {
		return err
	}
	stem := strings.TrimSuffix(filepath.Base(s.source), filepath.Ext(s.source)) + ".recovered"
	path, err := createNumbered(stem, data.Bytes())
	if err != nil {
		path, err = createNumbered(filepath.Join(os.TempDir(), stem), data.Bytes())
	}
	if err != nil {
		fmt.Fprintln(s.err, "contin: cannot keep the unsaved work:", err)
		return failed
	}
	s.saved = s.diagram
	fmt.Fprintln(s.err, "the unsaved work is in", path)
	return nil
}

// createNumbered writes to the first of stem.json, stem-2.json, ... that does not exist.
func createNumbered(stem string, data []byte) (string, error) {
	path, _ := freeName(stem, nil)
	return path, create(path, data)
}
