package study

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study/internal/plan"
	"github.com/contin-dde/contin/branches/study/internal/source"
	"github.com/contin-dde/contin/models"
	"github.com/contin-dde/contin/models/network"
)

// plantedMatrix returns a random one that is balanced on three clusters of 1, 2 and 4 nodes.
func plantedMatrix(random *rand.Rand, bothWays bool) string {
	const size = 7
	order := random.Perm(size)
	clusters := [][]int{order[:1], order[1:3], order[3:]}
	var a [size][size]float64
	for _, ends := range [][2]int{{0, 1}, {1, 0}, {1, 2}, {2, 1}, {2, 2}, {random.IntN(3), random.IntN(3)}} {
		to, from, w := clusters[ends[0]], clusters[ends[1]], float64(2+random.IntN(7))/8
		for k, j := range random.Perm(max(len(to), len(from))) {
			i, j := to[k%len(to)], from[j%len(from)]
			if a[i][j] += w; bothWays {
				a[j][i] += w
			}
		}
	}
	return strings.ReplaceAll(fmt.Sprint(a), " ", ", ")
}

// countsAfter returns the places of the events of b, and the unstable count after each. Events that coincide are one.
func countsAfter(b result.Branch) (places []float64, counts []int) {
	for _, e := range b.Events {
		x, _ := e.Parameters.Get(b.Vary[0])
		if len(places) > 0 && math.Abs(x-places[len(places)-1]) < 1e-6 {
			places, counts = places[:len(places)-1], counts[:len(counts)-1]
		}
		places, counts = append(places, x), append(counts, b.Points[e.Index+1].Unstable)
	}
	return places, counts
}

func checkSameEvents(t *testing.T, name string, reduced, full result.Branch) {
	t.Helper()
	x, m := countsAfter(reduced)
	y, n := countsAfter(full)
	if len(y) == 0 || !slices.EqualFunc(x, y, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) || !slices.Equal(m, n) || reduced.Points[0].Unstable != full.Points[0].Unstable {
		t.Errorf("%s: the partition has the counts %v after %v, and the full network %v after %v", name, m, x, n, y)
	}
}

func TestPartitionsHaveTheEventsOfTheFullNetwork(t *testing.T) {
	for seed := range 5 {
		text := `model.equations = "x' = 0.3 - x + g*sum(tanh(x_j(t - 1.5)))"` + "\nparameters.g = -0.05\nnetwork.matrix = " + plantedMatrix(rand.New(rand.NewPCG(uint64(seed), 1)), seed%2 == 0) + "\n"
		for _, pattern := range []string{plan.Balanced, plan.Full} {
			text += branchTable(pattern, plan.Equilibrium, "g = [-1.6, -0.05]", fmt.Sprintf("start = { x = 0.3 }\npattern = %q", pattern))
		}
		b := mustRun(t, text).Result().Branches
		checkSameEvents(t, fmt.Sprint("seed ", seed), b[0], b[1])
		for _, e := range b[0].Events {
			if k := slices.IndexFunc(b[1].Events, func(f result.Event) bool {
				return math.Abs(f.Omega-e.Omega) < 1e-7 && math.Abs(f.Parameters.Values[0]-e.Parameters.Values[0]) < 1e-7
			}); k >= 0 {
				if want := b[1].Events[k].L1; want != nil && (e.L1 == nil || math.Abs(*e.L1-*want) > 1e-5*math.Abs(*want)) {
					t.Errorf("seed %d: %s has l1 = %v, want %v", seed, e.Label, e.L1, *want)
				}
			}
		}
	}
}

const namedTree = `
model.equations = "x' = -x + g*sum(tanh(x_j(t - tau)))"
parameters = { g = 0.1, tau = 1 }
network = { directed = false, text = "root left\nroot right\nleft ash\nleft beech\nright cedar\nright elm" }
`

func TestSwitchingRefinesAPartition(t *testing.T) {
	d := mustRun(t, namedTree+branchTable("rest", plan.Equilibrium, "g = [0.1, 1]", "start = { x = 0 }\npattern = \"balanced\""))
	d = mustSwitch(t, mustRestore(t, encode(t, d)), Switch{Label: "P2"}, Switch{Label: "P2", Name: "whole", Pattern: &network.Shape{Full: true}})
	b := d.Result().Branches
	if diff := cmp.Diff(result.Pattern{Name: plan.Partition, Partition: [][]int{{1}, {2}, {3}, {4, 5}, {6, 7}}}, b[1].Pattern); diff != "" {
		t.Error(diff)
	}
	if e := b[0].Events[1]; !slices.Equal(e.Breaks, []int{2, 3}) || math.Abs(e.Parameters.Values[0]-1/math.Sqrt2) > 1e-8 {
		t.Errorf("P2 is at %v and breaks %v", e.Parameters, e.Breaks)
	}
	checkSameEvents(t, "the branch born at P2", b[1], b[2])
	if text := encode(t, d); encode(t, mustRestore(t, text)) != text {
		t.Error("the result changes when it is restored")
	}
}

// Equal levels in a row make a Jordan block of each root. They all cross at g = 1, with the other four nodes.
func TestDirectedTreeHasExactEvents(t *testing.T) {
	text := strings.NewReplacer("false", "true", "g*sum", "g*sin(x(t - tau)) + sum").Replace(namedTree)
	for _, pattern := range []string{plan.Balanced, plan.Full} {
		b := mustRun(t, text+branchTable("rest", plan.Equilibrium, "g = [0.1, 1.3]", fmt.Sprintf("start = { x = 0 }\npattern = %q", pattern))).Result().Branches[0]
		if places, counts := countsAfter(b); len(places) != 1 || math.Abs(places[0]-1) > 1e-8 || counts[0] != 7 {
			t.Errorf("%s has the counts %v after %v", pattern, counts, places)
		}
	}
}

func TestGivenPartitions(t *testing.T) {
	study := func(pattern string) string {
		return namedTree + branchTable("rest", plan.Equilibrium, "g = [0.1, 0.2]", "start = { x = 0 }\npattern = "+pattern)
	}
	got := mustRun(t, study(`{ partition = [["elm", 6], ["ash", "beech"]] }`)).Result().Branches[0].Pattern.Partition
	if diff := cmp.Diff([][]int{{6, 7}, {4, 5}, {1}, {2}, {3}}, got); diff != "" {
		t.Error(diff)
	}
	for pattern, want := range map[string]string{
		`{ partition = [["ash", "elm"]] }`:  `node "ash" receives the weight 1 from cluster 3 (node "left"), but node "elm" receives 0`,
		`{ partition = [["ash", "bech"]] }`: `"beech"`,
		`{ partition = [[4, 8]] }`:          "7",
		`{ partition = [4, 5] }`:            "partition = [[1, 3], [2, 4]]",
		`{ partition = [] }`:                "partition is empty",
		`{ clusters = [[4, 5]] }`:           "write pattern = { partition",
		`"synchronous"`:                     `pattern = "balanced"`,
	} {
		if _, err := load(&source.File{Path: "s.toml", Text: study(pattern)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", pattern, err, want)
		}
	}
}

// multipliersAt returns the sizes of those of the network that are not small, in order.
func multipliersAt(e result.Event) (sizes []float64) {
	for _, s := range e.Spectrum {
		for _, z := range s.Values {
			if size := math.Hypot(z[0], z[1]); size > 0.9 {
				sizes = append(sizes, slices.Repeat([]float64{size}, s.Mode.Multiplicity)...)
			}
		}
	}
	slices.Sort(sizes)
	return sizes
}

// Two rings of 5 nodes that are matched irregularly have two clusters, and a block of more nodes than that.
func TestBlockWiderThanTheQuotient(t *testing.T) {
	text := `
model.equations = "x' = -x + g*sum(tanh(x_j(t - tau)))"
parameters = { g = -0.1, tau = 1.5 }
network = { directed = false, text = "a b 1\nb c 1\nc d 1\nd e 1\ne a 1\np q 2\nq r 2\nr s 2\ns t 2\nt p 2\na p 1\nb r 1\nc q 1\nd s 1\ne t 1" }
`
	for _, pattern := range []string{plan.Balanced, plan.Full} {
		from := fmt.Sprintf("from = { branch = %q, type = ", pattern)
		text += branchTable(pattern, plan.Equilibrium, "g = [-0.45, -0.1]", fmt.Sprintf("start = { x = 0 }\npattern = %q", pattern)) +
			branchTable(pattern+"-orbit", plan.Periodic, "g = [-0.52, -0.1]", from+`"hopf" }`+"\nmark = { g = -0.51 }") +
			branchTable(pattern+"-curve", "pitchfork", "g = [-0.45, -0.1], tau = [1.4, 1.6]", from+`"pitchfork", near = { g = 0 } }`)
	}
	d := mustRun(t, text)
	if modes := d.state.Diagram.Named(plan.Balanced).Pattern.Modes; !slices.ContainsFunc(modes, func(m models.Mode) bool { return m.Dim > modes[0].Dim }) {
		t.Fatal("no block is wider")
	}
	b := d.Result().Branches
	checkSameEvents(t, "rest", b[0], b[3])
	if got, want := multipliersAt(b[1].Events[0]), multipliersAt(b[4].Events[0]); len(want) < 3 || !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-5 }) {
		t.Errorf("the orbit has multipliers of the sizes %v, want %v", got, want)
	}
	if x, y := b[2].Ends[0].Parameters.Values[0], b[5].Ends[0].Parameters.Values[0]; b[2].Ends[0].Reason != "bound" || math.Abs(x-y) > 1e-8 {
		t.Errorf("the curve ends at g = %v, want %v", x, y)
	}
}
