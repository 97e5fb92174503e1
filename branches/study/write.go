package study

import "github.com/contin-dde/contin/branches/study/internal/source"

// Study returns the text of a study that gives the branches and charts of d, under the same
// names. Each branch has a table of its own, and finds its event by place, since a run
// may number the labels in another order. The files of a network are included, if they fit.
func (d *Diagram) Study() string {
	var w source.Writer
	s := d.study
	if s.title != "" {
		w.Pair("title", source.Quote(s.title))
	}
	w.Table("[model]", s.root.Get("model"))
	s.writeParameters(&w)
	s.writeNetwork(&w)
	for _, j := range s.jobs {
		j.Write(&w, d.state)
	}
	return w.String()
}

// writeParameters writes those of the study, with the values that were set from outside in their place.
func (s *Study) writeParameters(w *source.Writer) {
	table := s.root.Get("parameters")
	if table == nil && s.set.Names == nil {
		return
	}
	w.Heading("[parameters]")
	for _, name := range s.plan.Model.Parameters.Names {
		if x, ok := s.set.Get(name); ok {
			w.Pair(name, source.FormatNumber(x))
		} else if n := table.Get(name); n != nil {
			w.Pair(name, source.Format(n))
		}
	}
}

// maxIncludedNetwork is the most of the files of a network that a written study includes. It leaves room for the rest.
const maxIncludedNetwork = source.MaxStudySize / 2

func (s *Study) writeNetwork(w *source.Writer) {
	room := maxIncludedNetwork
	pair := func(n *source.Value) (key, value string) {
		for _, f := range s.input.Files {
			if n.Key == "file" && f.Name == n.Text && len(f.Text) <= room {
				room -= len(f.Text)
				return "text", source.Quote(f.Text)
			}
		}
		return n.Key, source.Format(n)
	}
	if table := s.root.Get("network"); table != nil {
		w.Heading("[network]")
		for _, n := range table.Items {
			w.Pair(pair(n))
		}
	}
	for _, name := range []string{"nodes", "links"} {
		table := s.root.Get(name)
		if table == nil {
			continue
		}
		w.Heading("[" + name + "]")
		for _, n := range table.Items {
			if n.Get("file") == nil {
				w.Pair(n.Key, source.Format(n))
				continue
			}
			keys, values := make([]string, len(n.Items)), make([]string, len(n.Items))
			for k, item := range n.Items {
				keys[k], values[k] = pair(item)
			}
			w.Pair(n.Key, source.Inline(keys, values))
		}
	}
}
