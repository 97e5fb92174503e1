package convert

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/contin-dde/contin/branches/internal/branch"
	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/diagram"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/collocation"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// importPlan returns a branch that has the settings of b, and nothing computed.
func importPlan(s *plan.Study, b result.Branch, chart string) (br *diagram.Branch, err error) {
	m := s.Model
	br = &diagram.Branch{Parent: diagram.Parent(b.Parent), Chart: chart, BranchPlan: plan.BranchPlan{
		Name: b.Name, Mesh: collocation.Settings(b.Mesh), Steps: continuation.Steps(b.Steps), Response: b.Response, Subharmonic: b.Subharmonic,
		Parameters: slices.Clone(m.Parameters.Values),
	}}
	if b.Master != nil {
		br.Master = new(branch.Window(*b.Master))
	}
	if !br.SetKind(b.Kind) {
		return nil, fmt.Errorf("unknown kind %q", b.Kind)
	}
	if !br.SetSolutionKind(plan.Kind(b.SolutionKind), len(b.Points) > 0) {
		return nil, fmt.Errorf("its solution_kind %q does not go with its kind", b.SolutionKind)
	}
	if err := br.CheckCount(len(b.Vary)); err != nil {
		return nil, err
	}
	if br.Vary, err = Ranges(m, b.Vary, b.Bounds); err != nil {
		return nil, err
	}
	for i, name := range b.Vary {
		br.Vary[i].Marks, _ = b.Mark.Get(name)
	}
	if br.Pattern, err = importPattern(m, b, br.Word(br.Kind), br.Rotating); err != nil {
		return nil, err
	}
	return br, cmp.Or(plan.CheckName(br.Name), br.CheckLimits(), importStart(s, br, b))
}

func importStart(s *plan.Study, br *diagram.Branch, b result.Branch) error {
	hasParent, hasStart := b.Parent != result.Parent{}, b.Start.Names != nil
	switch own := s.Branch(b.Name); {
	case br.Chart != "":
		if br.Curve == "" || hasParent || hasStart || len(b.Points) == 0 {
			return errors.New("it must be a curve with points, and with no start or parent")
		}
	case hasParent && !hasStart:
		br.From = plan.AtLabel(b.Parent.Label)
	case hasStart && !hasParent && br.Curve == "":
		all, own := br.Pattern.Variables(), models.Variables(br.Pattern.System)
		if !Has(b.Start, own) && (!br.Rotating || !Has(b.Start, all[:len(own)+1])) {
			return fmt.Errorf("its start must have %s", plan.List(own))
		}
		br.Start = append(slices.Clip(b.Start.Values), make([]float64, len(all)-len(b.Start.Values))...)
		for _, name := range b.Set.Names {
			k := slices.Index(s.Model.Parameters.Names, name)
			if k < 0 {
				return fmt.Errorf("it sets the unknown parameter %q", name)
			}
			br.Parameters[k], _ = b.Set.Get(name)
		}
	case !hasStart && len(b.Points) == 0 && own != nil && own.From != nil:
		br.From = own.From // its event was not found
	case !hasStart && len(b.Points) == 0 && s.HasSearch(b.Name): // it found nothing
	default:
		return errors.New("it needs either a start or a parent")
	}
	return nil
}

// Bounds returns the two ends of each range.
func Bounds(m *plan.Model, v plan.Ranges) result.Named[[]float64] {
	bounds := result.Named[[]float64]{Names: m.Varied(v)}
	for _, r := range v {
		bounds.Values = append(bounds.Values, []float64{r.Low, r.High})
	}
	return bounds
}

// Ranges undoes Bounds, for the named parameters.
func Ranges(m *plan.Model, names []string, bounds result.Named[[]float64]) (plan.Ranges, error) {
	if !Has(bounds, names) || slices.ContainsFunc(bounds.Values, func(ends []float64) bool { return len(ends) != 2 }) {
		return nil, errors.New("it needs two bounds for each parameter in vary")
	}
	asked := make([]plan.Range, len(names))
	for i, ends := range bounds.Values {
		asked[i] = plan.Range{Parameter: names[i], Low: ends[0], High: ends[1]}
	}
	return m.ResolveRanges(nil, asked)
}

// Pattern returns p as it is stored: as nothing outside a network, or where p is not known.
func Pattern(m *plan.Model, p *plan.Pattern) result.Pattern {
	if p == nil || m.Network == nil {
		return result.Pattern{}
	}
	return result.Pattern{Name: plan.ShapeName(p.Shape), Wave: p.Shape.Wave, Modulation: p.Shape.Modulation, Clusters: p.Shape.Clusters, Partition: p.Members(1)}
}

func importPattern(m *plan.Model, b result.Branch, k plan.Kind, rotating bool) (*plan.Pattern, error) {
	p := b.Pattern
	shape := network.Shape{Wave: p.Wave, Modulation: p.Modulation, Full: p.Name == plan.Full, Balanced: p.Name == plan.Balanced}
	if p.Name == plan.Partition {
		shape.Partition = plan.Renumbered(p.Partition, -1)
	}
	if len(p.Clusters) > 0 {
		shape.Clusters = p.Clusters
	}
	switch {
	case p.Name == "" && m.Network == nil:
		return m.Pattern(network.Shape{}, rotating)
	case p.Name == "" && len(b.Points) == 0 && b.Start.Names == nil:
		return nil, nil // it was left to an event that was not reached
	case plan.ShapeName(shape) != p.Name || shape.Wave != 0 && p.Name != plan.Wave || shape.Clusters != nil && p.Name != plan.Clusters:
		return nil, fmt.Errorf("its pattern %q is unknown or incomplete", p.Name)
	}
	if len(b.Points) == 0 {
		k = "" // a wave of equilibria may be why it did not start
	}
	if err := m.CheckShape(shape, k); err != nil {
		return nil, err
	}
	return m.Pattern(shape, rotating)
}
