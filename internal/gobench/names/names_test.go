package names

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/pattern"
)

// expand makes a name of each combination of the alternatives in braces, for each of some patterns.
func expand(patterns string) (all []Name) {
	for text := range strings.FieldsSeq(patterns) {
		before, rest, found := strings.Cut(text, "{")
		if !found {
			all = append(all, Name{Text: "Benchmark" + text})
			continue
		}
		alternatives, after, _ := strings.Cut(rest, "}")
		for alternative := range strings.SplitSeq(alternatives, "|") {
			all = append(all, expand(before+alternative+after)...)
		}
	}
	return all
}

func brief(a Arrangement) string {
	var parts []string
	for _, t := range a.Tables {
		var sizes []int
		for _, cell := range t.Cells {
			sizes = append(sizes, cell.Size(t.K))
		}
		text := fmt.Sprintf("%s: %v %v", t.Name, t.Candidates, slices.Compact(slices.Sorted(slices.Values(sizes))))
		if t.Slice != nil {
			text += fmt.Sprintf(" in %s at %s %d", t.Slice.Map, t.Slice.Name, t.Slice.Value)
		}
		parts = append(parts, text)
	}
	for _, doubt := range a.Doubts {
		parts = append(parts, doubt.Error())
	}
	if len(a.LeftOut) > 0 {
		parts = append(parts, fmt.Sprint(len(a.LeftOut), " left out"))
	}
	return strings.Join(parts, "; ")
}

func TestArrange(t *testing.T) {
	for _, c := range []struct{ names, by, size, want string }{
		{names: "Find/algo={scan|map}/n={8|64}", want: "Find: [scan map] [8 64]"},
		{names: "Find/n={8|64},algo={scan|map}", want: "Find: [scan map] [8 64]"},
		{names: "Sort/{quick|merge}/{100|1K|10K}", want: "Sort: [quick merge] [100 1000 10000]"},
		{names: "Sort/{256|1K|4K}/{quick|merge}", want: "Sort: [quick merge] [256 1024 4096]"},
		{names: "Sort/{quick|merge}-{8|64}", want: "Sort: [quick merge] [8 64]"},
		{names: "Sort/{quick|merge}/size_{8|64}", want: "Sort: [quick merge] [8 64]"},
		{names: "Mul{Naive|Karatsuba}{16|256}", want: "Mul: [Naive Karatsuba] [16 256]"},
		{names: "Mul{16|256}{Naive|Karatsuba}", want: "Mul: [Naive Karatsuba] [16 256]"},
		{names: "Mul{Toom2|Toom3}_{16|256|512}", want: "Mul: [Toom2 Toom3] [16 256 512]"},
		{names: "{Quick|Merge}/{8|64}", want: "Quick or Merge: [Quick Merge] [8 64]"},
		{names: "Hash/{sha256|sha512}/{8Bytes|1K|8K}", want: "Hash: [sha256 sha512] [8 1024 8192]"},
		{names: "{SHA1|SHA256}_{1KB|8KB}", want: "SHA1 or SHA256: [SHA1 SHA256] [1024 8192]"},
		{names: "Push<std::{vector|list}<int>>/{8|64}", want: "Push: [std::vector<int> std::list<int>] [8 64]"},
		{names: "Mul/{a|b}/{8x8|64x64}", want: "Mul: [a b] [8 64]"},
		{names: "Copy/{a|b}/n=8/bytes=64 Copy/{a|b}/n=16/bytes=128", want: "Copy: [a b] [8 16]"},
		{names: "Mul/block={64|8}/n={100|1000}", want: "Mul: [block=8 block=64] [100 1000]"},
		{names: "Find/scan/{8|64} Find/map/{8|64|512} Other", want: "Find: [scan map] [8 64 512]; 1 left out"},
		{names: "Find/{a|b}/{8|64|empty}", want: "Find: [a b] [8 64]; 2 left out"},

		// Any other part makes tables.
		{names: "{Get|Put}/{a|b}/{8|64}", want: "Get: [a b] [8 64]; Put: [a b] [8 64]"},
		{names: "S/{sorted|random}/{a|b}/{8|64}", want: "S/sorted: [a b] [8 64]; S/random: [a b] [8 64]"},
		{names: "S/impl={a|b}/k={x|y}/{8|64}", want: "S/k=x: [a b] [8 64]; S/k=y: [a b] [8 64]"},
		{names: "{Foo|Bar}/{sorted|random}/{8|64}", want: "sorted: [Foo Bar] [8 64]; random: [Foo Bar] [8 64]"},
		{names: "{Add|Mul}{Naive|Fast}{8|64}", want: "Add: [Naive Fast] [8 64]; Mul: [Naive Fast] [8 64]"},
		{names: "{Quick|Merge}{Std|Asm}/{8|64}", want: "QuickStd or QuickAsm or MergeStd or MergeAsm: " +
			"[QuickStd QuickAsm MergeStd MergeAsm] [8 64]"},

		// Two dimensions, whose numbers sort as numbers.
		{
			names: "M/{a|b}/m={10|9}/n={8|64}",
			want:  "M/m=9: [a b] [8 64] in M at m 9; M/m=10: [a b] [8 64] in M at m 10",
		},
		{names: "M/{a|b}/{2|4}x{8|64}", want: "M/m=2: [a b] [8 64] in M at m 2; M/m=4: [a b] [8 64] in M at m 4"},
		{
			names: "M/{a|b}/m={2|4}/n={8|64}", size: "m",
			want: "M/n=8: [a b] [2 4] in M at n 8; M/n=64: [a b] [2 4] in M at n 64",
		},

		// Doubts, and the hints that settle them.
		{
			names: "X/p={a|b}/q={c|d}/n={8|64}",
			want: "cannot tell which part of BenchmarkX/p=a/q=c/n=8 is the candidate; " +
				"say --by p (a, b) or --by q (c, d)",
		},
		{names: "X/p={a|b}/q={c|d}/n={8|64}", by: "q", want: "X/p=a: [c d] [8 64]; X/p=b: [c d] [8 64]"},
		{names: "X/{a|b}/{c|d}/{8|64}", by: "d", want: "X/a: [c d] [8 64]; X/b: [c d] [8 64]"},
		{names: "X/{a|b}/{c|d}/{8|64}", by: "1", want: "X/c: [a b] [8 64]; X/d: [a b] [8 64]"},
		{
			names: "X/{2|4}/{8|64}",
			want:  "cannot tell which part of BenchmarkX/2/8 is the size; say --size 1 (2, 4) or --size 2 (8, 64)",
		},
		{names: "X/{2|4}/{8|64}", size: "2", want: "X: [2 4] [8 64]"},
		{names: "X/{2|4}/{8|64}", by: "2", want: "X: [8 64] [2 4]"},
		{names: "X/{a|b}/{8|64}", by: "algo", want: "4 left out"},
		{names: "X/a/{8|64} X/b/{9|65}", want: "4 left out"},
	} {
		if got := brief(Arrange(expand(c.names), Hints{c.by, c.size})); got != c.want {
			t.Errorf("%s, by %q, size %q:\ngot  %s\nwant %s", c.names, c.by, c.size, got, c.want)
		}
	}
}

func TestParseSizes(t *testing.T) {
	for text, want := range map[string]int{
		"0": 0, "1K": 1000, "4KiB": 4096, "1KB": 1024, "1.5M": 1500000, "1e6": 1000000, "1e+06": 1000000, "2^10": 1024,
		"1<<4": 16, "1_000": 1000, "16,384": 16384, "64B": 64, "1K 512": 1024,
	} {
		if got, err := ParseSizes(strings.Fields(text)); err != nil || got[0] != want {
			t.Errorf("%s is %d, %v; want %d first", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-1", "0.5", "1ms", "1e999", "9^999", "K", "0x10"} {
		if got, err := ParseSizes([]string{text}); err == nil {
			t.Errorf("%q is %d; want no size", text, got)
		}
	}
}

func TestAnySizeMatchesOnlyItsOwnCandidate(t *testing.T) {
	table := Arrange(expand("S/{8|64}_{sort|fast_sort}/a.b"), Hints{}).Tables[0]
	bench, err := pattern.ParseBench(table.Cells[0].AnySize)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]bool{
		"BenchmarkS/90_sort/a.b": true, "BenchmarkS/1.5K_sort/a.b": true,
		"BenchmarkS/90_fast_sort/a.b": false, "BenchmarkS/90_sort/axb": false, "BenchmarkSS/90_sort/a.b": false,
	} {
		if bench.Matches(name) != want {
			t.Errorf("%s matches %s: want %t", table.Cells[0].AnySize, name, want)
		}
	}
}
