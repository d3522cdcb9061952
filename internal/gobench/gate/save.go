package gate

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/present/table"
)

// fileNames holds the file of each side.
var fileNames = [2]string{"old.txt", "new.txt"}

// mark heads both files, so that a later run replaces none but these.
const mark = "# Samples from tune gate.\n"

// checkOutFolder fails, before any measuring, if the samples could not be saved.
func checkOutFolder(dir string) error {
	if dir == "" {
		return nil
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot write to %s: %w", dir, err)
	}
	for _, name := range fileNames {
		path := filepath.Join(dir, name)
		ours, err := atomicfile.Replaceable(path, mark)
		if err != nil {
			return err
		}
		if !ours {
			return fmt.Errorf("%s is not from tune gate, and would be lost; "+
				"move it, or choose another --out", path)
		}
	}
	probe, err := os.CreateTemp(dir, ".probe")
	if err != nil {
		return fmt.Errorf("cannot write to %s: %w", dir, err)
	}
	probe.Close()
	return os.Remove(probe.Name())
}

// save writes every run in Go's benchmark format. Without a folder it makes one
// outside the working tree, if there is anything to keep.
func (g *gate) save() error {
	dir := g.Out
	if dir == "" {
		hasRuns := func(b *benchmark) bool { return len(b.Layouts) > 0 }
		if !slices.ContainsFunc(g.benchmarks, hasRuns) {
			return nil
		}
		temp, err := os.MkdirTemp("", "gate-samples-")
		if err != nil {
			return err
		}
		dir = temp
	}
	for side, name := range fileNames {
		if err := g.saveSide(filepath.Join(dir, name), side); err != nil {
			return err
		}
	}
	fmt.Fprintf(g.log, "the samples, for benchstat, are old.txt and new.txt in %s\n", table.Plain(dir))
	return nil
}

func (g *gate) saveSide(path string, side int) error {
	text := bytes.NewBufferString(mark)
	out := format.NewWriter(text)
	for _, b := range g.benchmarks {
		key := b.Key(format.TimeUnit)
		for _, pair := range slices.Concat(b.Layouts...) {
			if err := out.Write(key.Package, key.Name, pair[side]); err != nil {
				return err
			}
		}
	}
	return atomicfile.Write(path, text.Bytes())
}
