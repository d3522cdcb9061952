package driver

import (
	"testing"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
)

func TestOnlyPlainWorkSharesACore(t *testing.T) {
	garbage := format.Result{Values: map[string]float64{format.BytesUnit: 64}}
	for name, c := range map[string]struct {
		unit string
		run  record.Run
		want bool
	}{
		"works":                  {format.TimeUnit, record.Run{Work: 100, Elapsed: 101}, true},
		"has a busy neighbour":   {format.TimeUnit, record.Run{Work: 100, Elapsed: 200}, true},
		"has idle threads":       {format.TimeUnit, record.Run{Work: 110, Elapsed: 100}, true},
		"waits":                  {format.TimeUnit, record.Run{Work: 100, Elapsed: 130, Blocked: true}, false},
		"has the collector help": {format.TimeUnit, record.Run{Work: 120, Elapsed: 100, Result: garbage}, false},
		"counts its garbage":     {format.BytesUnit, record.Run{Work: 120, Elapsed: 100, Result: garbage}, true},
		"has threads":            {format.BytesUnit, record.Run{Work: 100, Elapsed: 100, Threads: true}, false},
		"has its own clock":      {"p99", record.Run{Work: 100, Elapsed: 100, Reported: []string{"p99"}}, false},
	} {
		if got := (&Group{Unit: c.unit}).canShare(c.run); got != c.want {
			t.Errorf("one that %s can share a core: %t; want %t", name, got, c.want)
		}
	}
}

func TestWaitingShowsOnASharedCore(t *testing.T) {
	for name, c := range map[string]struct {
		runs []record.Run
		want bool
	}{
		"unequal work": {[]record.Run{{Work: 100, Elapsed: 200}, {Work: 300, Elapsed: 400, Blocked: true}}, false},
		"a busy loop":  {[]record.Run{{Work: 100, Elapsed: 300, Blocked: true}, {Work: 100, Elapsed: 300}}, false},
		"rare sleeps":  {[]record.Run{{Work: 100, Elapsed: 170}, {Work: 100, Elapsed: 260, Blocked: true}}, true},
		"late threads": {[]record.Run{{Work: 100, Elapsed: 200}, {Work: 100, Elapsed: 200, Threads: true}}, true},
	} {
		if got := wasMisled(c.runs); got != c.want {
			t.Errorf("with %s: %t; want %t", name, got, c.want)
		}
	}
}
