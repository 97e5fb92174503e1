package memory

import (
	"context"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"time"
)

func TestNothingIsRefusedUnlessEnforced(t *testing.T) {
	if err := Check("it", 1e6*GB, ""); err != nil || Copies(1e6*GB, 8) != 8 {
		t.Errorf("got %v", err)
	}
}

func TestVariable(t *testing.T) {
	for text, want := range map[string]Bytes{"1.5GB": 1536 * MB, "500 mb": 500 * MB, "500": 0, "-1GB": 0} {
		t.Setenv(Variable, text)
		if l, err := Available(); l.Size != want || (err != nil) != (want == 0) {
			t.Errorf("%s gives %v and %v", text, l, err)
		}
	}
}

func TestEnforce(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	defer enforced.Store(nil)
	stopped := make(chan error, 1)
	Enforce(Limit{40 * MB, "the test"}, func(err error) {
		select {
		case stopped <- err:
		default:
		}
	})
	if err := Check("a little", 10*MB, ""); err != nil {
		t.Error(err)
	}
	const want = "a lot needs about 2.0 GB of memory, and the test leaves room for 28 MB; ask for less, or give contin more memory"
	if err := Check("a lot", 2*GB, "ask for less"); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
	if got := Copies(12*MB, 8); got != 2 {
		t.Errorf("%d copies fit", got)
	}

	release := Reserve(t.Context(), 20*MB)
	brief, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if Reserve(brief, 20*MB)(); brief.Err() == nil {
		t.Error("two that do not fit together were let in")
	}
	release()
	Reserve(t.Context(), GB)() // alone, it need not wait

	held := make([]byte, int(35*MB))
	for range 100 {
		runtime.GC()
		select {
		case err := <-stopped:
			if runtime.KeepAlive(held); !strings.Contains(err.Error(), "more than 3") {
				t.Errorf("got %v", err)
			}
			return
		case <-time.After(50 * time.Millisecond):
		}
	}
	t.Error("it was not stopped")
}
