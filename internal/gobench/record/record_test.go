package record_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/testkit"
)

var whole = record.Kind{Method: record.Shared, Whole: true}

func stored(t *testing.T) (*record.Record, string) {
	t.Helper()
	text, err := os.ReadFile("testdata/version1.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	r, err := record.Read("stored", bytes.NewReader(append(text, "\r\n"...))) // as an editor may leave it
	if err != nil {
		t.Fatal(err)
	}
	return r, string(text)
}

func TestVersion1OpensWhole(t *testing.T) {
	r, text := stored(t)
	testkit.WantEqual(t, "the working tree", r.Head.String(), "bbbb with edits (go1.26.8)")
	testkit.WantEqual(t, "units", r.Benchmarks[0].Units(), []string{"sec/op", "hits/op"})
	testkit.WantEqual(t, "layouts", r.Benchmarks[0].Layouts(whole), 2)
	testkit.WantEqual(t, "which way is better", r.Units.GetBetter("hits/op"), 1)
	var again strings.Builder
	if err := record.Write(&again, r); err != nil {
		t.Fatal(err)
	}
	testkit.WantEqual(t, "the record written again", again.String(), text)
}

func TestADamagedRecordIsNamed(t *testing.T) {
	_, text := stored(t)
	for _, c := range []struct{ text, want string }{
		{"", "x: it is empty"},
		{"{}\n", "x:1: it does not start as a record"},
		{strings.Replace(text, `"record":1`, `"record":2`, 1), "x:1: it has version 2"},
		{strings.Replace(text, `"layout":1`, `"layout":7`, 1), "x:5: the observation is of layout 7"},
		{text[:len(text)-9], "x:6: unexpected end"},
	} {
		_, err := record.Read("x", strings.NewReader(c.text))
		testkit.WantError(t, err, c.want)
	}
}

func TestJoin(t *testing.T) {
	first, _ := stored(t)
	second, _ := stored(t)
	second.Benchmarks[1].Status, second.Benchmarks[1].Note = record.Unusable, "fails in the working tree"
	second.Benchmarks = append(second.Benchmarks, &record.Benchmark{Name: "BenchmarkOnlyHere"})
	joined, err := record.Join(first, second)
	if err != nil {
		t.Fatal(err)
	}
	testkit.WantEqual(t, "benchmarks", len(joined.Benchmarks), 3)
	testkit.WantEqual(t, "layouts of both", joined.Benchmarks[0].Layouts(whole), 4)
	testkit.WantEqual(t, "layouts of the first", first.Benchmarks[0].Layouts(whole), 2)
	testkit.WantEqual(t, "one that is spared and fails", joined.Benchmarks[1].Status, record.Unusable)

	second.Base.Commit = "cccc"
	_, err = record.Join(first, second)
	testkit.WantError(t, err, "record 2", "cccc", "aaaa")
}
