package numbers

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestProbes(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	s := sourcesOf(t, `package main

const less, atMost, factor, derived, divisor, impure, unread = 64, 64, 64, 64, 64, 64, 64
const floor, ceiling, binding = 8, 500, 64
const twice, share = 2 * derived, 0.5

var variable, changed = 64, 64

var calls int

func next() int { calls++; return 100 }

func never() int { return unread }

func main() {
	var outcomes []bool
	for _, n := range []int{25, 64, 200} {
		outcomes = append(outcomes, n < less, atMost >= n, 3*factor < n, n > twice, n%divisor > 0, variable > n,
			n < changed, float64(n)/250 < share,
			max(n/2, floor)%2 == 0, min(2*ceiling, n)%2 == 0, max(n, binding)%2 == 0)
	}
	outcomes = append(outcomes, next() > impure)
	changed++
	for _, outcome := range outcomes {
		print(map[bool]int{true: 1}[outcome])
	}
	println("", calls)
}
`)
	want := map[string]string{
		"less": "26 to 64", "atMost": "64 to 199", "factor": "22 to 66", "derived": "32 to 99", "divisor": "64 to 64",
		"impure": "1 to 99", "variable": "26 to 64", "changed": "64 to 64", "share": "0.25601 to 0.8", "unread": "",
		"floor": "1 to 12", "ceiling": "100 to 536870912000", "binding": "64 to 64",
	}
	var knobs []*Knob
	var isProbed []bool
	for name := range want {
		k, err := s.Find(name, "")
		if err != nil {
			t.Fatal(err)
		}
		knobs, isProbed = append(knobs, k), append(isProbed, true)
	}
	run := func(path string) string {
		output, err := exec.CommandContext(t.Context(), "go", "run", path).CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		return string(output)
	}
	path, spans := knobs[0].Files()[0], Spans{}
	var rest strings.Builder
	for line := range strings.Lines(run(testkit.WriteFile(t, "p.go", string(s.Probed(knobs, isProbed)[path])))) {
		if _, ok := spans.Note(line); !ok {
			rest.WriteString(line)
		}
	}
	if plain := run(path); rest.String() != plain {
		t.Errorf("with probes it prints %q, and without them %q", &rest, plain)
	}
	for i, k := range knobs {
		got := ""
		if span, isRead := spans[i]; isRead {
			got = fmt.Sprintf("%v to %v", k.Number(span.Lo), k.Number(span.Hi))
		}
		if got != want[k.Name] {
			t.Errorf("%s: got the span %q, want %q", k.Name, got, want[k.Name])
		}
	}
}
