package page

import (
	"bytes"
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/branches/study"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// compute runs a study, whose path is from the root of the project.
func compute(t *testing.T, path string) *study.Diagram {
	t.Helper()
	s, err := study.Load(filepath.Join("../../..", path))
	must(t, err)
	return s.Run(t.Context(), study.Settings{})
}

// browser returns the path of Chromium or Chrome. Without one it skips the test, or in CI fails it.
func browser(t testing.TB) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	const why = "no chromium, chromium-browser or google-chrome is on PATH"
	if os.Getenv("CONTIN_NEED_BROWSER") != "" {
		t.Fatal(why)
	}
	t.Skip("the tests of the HTML page in a browser are skipped: " + why)
	return ""
}

// tab is a page in a browser.
type tab struct {
	testing.TB
	ctx context.Context
}

// open shows the page of res. The test fails if the page ever writes to the console, or asks for anything but itself.
func open(t testing.TB, res *result.Result, width, height int64) tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser(t)), chromedp.DisableGPU,
		chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0)) // root cannot start it otherwise
	var text bytes.Buffer
	must(t, Write(&text, res))
	path := filepath.Join(t.TempDir(), "my result.html")
	must(t, os.WriteFile(path, text.Bytes(), 0o600))
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()

	var (
		mu       sync.Mutex
		requests []string
	)
	// A page that has thrown may never become ready, so a complaint also ends any wait.
	ctx, complain := context.WithCancelCause(context.Background())
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() {
		if cause := context.Cause(ctx); cause != nil {
			t.Error(cause)
		}
		closeTab()
		stopBrowser()
		complain(nil)
		mu.Lock()
		defer mu.Unlock()
		if len(requests) != 1 || requests[0] != address {
			t.Errorf("the page asked for %q", requests)
		}
	})
	must(t, chromedp.Listen(ctx, func(event any) {
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			mu.Lock()
			defer mu.Unlock()
			requests = append(requests, e.Request.URL)
		case *runtime.EventExceptionThrown:
			complain(fmt.Errorf("the page threw %s", e.ExceptionDetails.Exception.Description))
		case *runtime.EventConsoleAPICalled:
			complain(fmt.Errorf("the page called console.%s", e.Type))
		case *log.EventEntryAdded:
			complain(fmt.Errorf("the browser logged %s", e.Entry.Text))
		}
	}))
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(width, height), chromedp.Navigate(address))
	return b
}

// do acts, and waits until the page has drawn the outcome.
func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	must(b, chromedp.Do(b.ctx, actions...))
	evaluate[bool](b, `(async () => {
		const frame = () => new Promise(requestAnimationFrame);
		do await frame().then(frame); while (document.getElementById("inspector").ariaBusy !== "false");
		return true;
	})()`)
}

func evaluate[T bool | string | float64 | []float64 | []string](b tab, expression string) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	must(b, err)
	return value
}

// texts returns that of each element that a selector finds.
func (b tab) texts(selector string) []string {
	b.Helper()
	return evaluate[[]string](b, fmt.Sprintf(`[...document.querySelectorAll(%q)].map(e => e.textContent)`, selector))
}

func (b tab) want(selector, part string) {
	b.Helper()
	if got := strings.Join(b.texts(selector), "\n"); !strings.Contains(got, part) {
		b.Errorf("%s has %q, which lacks %q", selector, got, part)
	}
}

func (b tab) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

func (b tab) press(keys string, options ...chromedp.KeyOption) {
	b.Helper()
	b.do(chromedp.KeyEvent(keys, options...))
}

func (b tab) parse(text string) float64 {
	b.Helper()
	x, err := strconv.ParseFloat(strings.ReplaceAll(text, "−", "-"), 64)
	must(b, err)
	return x
}

// window returns the ends of the two axes, as a screen reader is told them.
func (b tab) window() (w [4]float64) {
	b.Helper()
	label := evaluate[string](b, `document.getElementById("area").ariaLabel`)
	ends := regexp.MustCompile(`from (\S+) to (\S+), .* from (\S+) to (\S+)$`).FindStringSubmatch(label)
	if ends == nil {
		b.Fatalf("the plot is labelled %q", label)
	}
	for i := range w {
		w[i] = b.parse(ends[i+1])
	}
	return w
}

// pixel returns where in the browser's window a point of the plot lies.
func (b tab) pixel(x, y float64) (px, py float64) {
	b.Helper()
	w := b.window()
	r := evaluate[[]float64](b, `(r => [r.left, r.width, r.bottom, r.height])(document.getElementById("area").getBoundingClientRect())`)
	return r[0] + r[1]*(x-w[0])/(w[1]-w[0]), r[2] - r[3]*(y-w[2])/(w[3]-w[2])
}

// ink returns the greatest opacity, from 0 to 1, from two pixels above a point of the plot to two below.
func (b tab) ink(x, y float64) float64 {
	b.Helper()
	px, py := b.pixel(x, y)
	// Reading the page's own canvas again and again would make the browser log a warning.
	return evaluate[float64](b, fmt.Sprintf(`(canvas => {
		const r = canvas.getBoundingClientRect(), ctx = new OffscreenCanvas(1, 5).getContext("2d");
		ctx.drawImage(canvas, Math.round(r.left - %g), Math.round(r.top - %g) + 2);
		return Math.max(...ctx.getImageData(0, 0, 1, 5).data.filter((_, i) => i %% 4 === 3)) / 255;
	})(document.querySelector("#plot canvas"))`, px, py))
}
