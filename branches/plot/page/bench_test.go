package page

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/contin-dde/contin/branches/result"
)

// large returns 50,000 orbits of four variables, on ten branches that loop across the plot, with 500 events.
func large() *result.Result {
	tau, variables := []string{"tau"}, []string{"v", "w", "m", "h"}
	phases := each(counting(48), func(k float64) float64 { return (k - 1) / 48 })
	rough := func(x float64) float64 { return math.Round(1e4*x) / 1e4 }
	res := new(result.Result)
	for _, j := range counting(10) {
		b := result.Branch{Name: fmt.Sprint("branch ", j), Kind: "periodic", Vary: tau}
		for i := range 5000 {
			s := float64(i) / 5000
			size := 0.1*j + 0.25*math.Pow(math.Sin(23*s+j), 2)
			extremes := func(sign float64) result.Named[float64] {
				return result.Named[float64]{Names: variables, Values: each(counting(4), func(k float64) float64 { return sign * size * math.Sqrt(k) })}
			}
			p := result.Point{
				Parameters: result.Named[float64]{Names: tau, Values: []float64{5*s + 0.6*math.Sin(40*s+j)}},
				Period:     2 + s + size, Min: extremes(-0.7), Max: extremes(1), Unstable: i / 100 % 2,
			}
			if i%100 == 99 {
				b.Events = append(b.Events, result.Event{Label: fmt.Sprint("NS", int(50*j)+i/100), Type: "neimark-sacker", Index: i, Point: p})
			}
			p.Sketch = &result.Sketch{
				Phases: phases,
				Values: result.Named[[]float64]{Names: variables, Values: each(counting(4), func(k float64) []float64 {
					return each(phases, func(x float64) float64 { return size * math.Sin(2*math.Pi*x+k+3*s*math.Sin(2*math.Pi*x+j)) })
				})},
				Spectrum: []result.Spectrum{{Values: each(counting(6), func(k float64) result.Complex {
					return result.Complex{rough(size * math.Cos(k+9*s)), rough(size * math.Sin(k+9*s))}
				})}},
			}
			b.Points = append(b.Points, p)
		}
		res.Branches = append(res.Branches, b)
	}
	return res
}

func BenchmarkWrite(b *testing.B) {
	res := large()
	var out bytes.Buffer
	for b.Loop() {
		out.Reset()
		must(b, Write(&out, res))
	}
	b.ReportMetric(float64(out.Len())/1e6, "MB")
}

// BenchmarkFrames zooms in and out with all of the large result in sight. A frame takes at least 16.7 ms.
func BenchmarkFrames(b *testing.B) {
	page := open(b, large(), 1400, 900)
	ready := evaluate[float64](page, `performance.now()`)
	var times []float64
	for b.Loop() {
		times = append(times, evaluate[[]float64](page, `(async () => {
			const times = [];
			for (let i = 0; i < 120; i++) {
				const start = performance.now();
				document.getElementById("plot").dispatchEvent(new WheelEvent("wheel", {deltaY: i % 20 < 10 ? 5 : -5, clientX: 500, clientY: 400}));
				await new Promise(requestAnimationFrame);
				times.push(performance.now() - start);
			}
			return times;
		})()`)...)
	}
	slices.Sort(times)
	b.ReportMetric(ready, "ms-to-open")
	b.ReportMetric(times[len(times)/2], "ms/frame-median")
	b.ReportMetric(times[len(times)*95/100], "ms/frame-p95")
}
