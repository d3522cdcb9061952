package testkit

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

// WantEqual fails the test unless got and want are deeply equal. what names the value.
func WantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

// WantError fails the test unless err mentions every one of parts.
func WantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one that mentions %q", err, part)
		}
	}
}

// WantPanic fails the test unless f panics with a message that mentions part.
func WantPanic(t *testing.T, part string, f func()) {
	t.Helper()
	defer func() {
		t.Helper()
		if r := recover(); r == nil || !strings.Contains(fmt.Sprint(r), part) {
			t.Errorf("got panic %v, want one that mentions %q", r, part)
		}
	}()
	f()
}

// WantNoAllocs fails the test if repeated calls of f allocate.
func WantNoAllocs(t *testing.T, name string, f func()) {
	t.Helper()
	if Race {
		t.Skip("the race detector makes sync.Pool drop buffers")
	}
	if n := testing.AllocsPerRun(10, f); n != 0 {
		t.Errorf("%s: %v allocations a call", name, n)
	}
}
