package job

import (
	"context"
	"errors"
	"fmt"

	"github.com/contin-dde/contin/branches/result"
	"github.com/contin-dde/contin/continuation"
	"github.com/contin-dde/contin/internal/memory"
)

// ErrNoModel refuses a result that has a part which needs the equations, when its study has none.
var ErrNoModel = errors.New("its study has no model")

// Failure returns the record of err, which may be nil.
func Failure(ctx context.Context, err error) result.Failure {
	switch {
	case err == nil:
		return result.Failure{}
	case ctx.Err() != nil:
		return result.Failure{Reason: string(continuation.Interrupted), Message: "the run was interrupted"}
	}
	return result.Failure{Reason: string(continuation.NoConvergence), Message: err.Error()}
}

// InternalError words a fault of the program.
func InternalError(cause string) string {
	return "internal error: " + cause + "; please report this, with the study"
}

// OnPanic turns a panic into a failure, since no caller of a run could recover it. It must be deferred.
func OnPanic(fail func(result.Failure)) {
	switch cause := recover().(type) {
	case nil:
	case *memory.Shortage:
		fail(result.Failure{Reason: string(continuation.NoConvergence), Message: cause.Error()})
	default:
		fail(result.Failure{Reason: string(continuation.NoConvergence), Message: InternalError(fmt.Sprint(cause))})
	}
}
