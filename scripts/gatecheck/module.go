package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/crossover/crossover/internal/gobench/child"
)

// baseSteps is the work of the benchmark in the commit.
const baseSteps = 1000

const sourceFile = "work.go"

const benchmark = `package work

import "testing"

func BenchmarkWork(b *testing.B) {
	Sink = padding(Sink)
	for b.Loop() {
		Sink += hash(steps)
	}
}
`

// source is work of about 2 µs. The padding is other code, which makes a
// different binary and moves the loop.
const source = `package work

var table [256]uint32
var Sink uint32

//go:noinline
func padding(x uint32) uint32 {
%s	return x
}

//go:noinline
func hash(n int) (h uint32) {
	for i := range n {
		h = h*31 + table[i&255] ^ uint32(i)
	}
	return h
}

const steps = %d
`

// writeSource writes the code, with that many lines of padding and steps of work.
func writeSource(padding, steps int) error {
	text := fmt.Appendf(nil, source, strings.Repeat("\tx = x*x + 7\n", padding), steps)
	return os.WriteFile(sourceFile, text, 0o666)
}

// commitModule makes the current folder a repository that holds the base.
func commitModule(ctx context.Context) error {
	if err := os.WriteFile("go.mod", []byte("module example.com/work\n\ngo 1.26\n"), 0o666); err != nil {
		return err
	}
	if err := os.WriteFile("work_test.go", []byte(benchmark), 0o666); err != nil {
		return err
	}
	if err := writeSource(0, baseSteps); err != nil {
		return err
	}
	for _, args := range [][]string{
		{"init", "-q"},
		{"add", "."},
		{"-c", "user.name=gatecheck", "-c", "user.email=", "commit", "-qm", "base"},
	} {
		if _, err := child.Command(ctx, "", "git", args...).Output(); err != nil {
			return err
		}
	}
	return nil
}
