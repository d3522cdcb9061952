package gate

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/benchstat"
	"github.com/crossover/crossover/internal/present/table"
)

var fileNames = [2]string{"old.txt", "new.txt"}

// mark heads both files, so that a later run replaces none but these.
const mark = "# Samples from tune gate.\n"

// checkOut fails, before any measuring, if the samples could not be saved.
func checkOut(dir string) error {
	if dir == "" {
		return nil
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot write to %s: %w", dir, err)
	}
	for _, name := range fileNames {
		path := filepath.Join(dir, name)
		if ours, err := atomicfile.Replaceable(path, mark); err != nil {
			return err
		} else if !ours {
			return fmt.Errorf("%s is not from tune gate, and would be lost; move it, or choose another --out", path)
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
func (r *Race) save(dir string) (err error) {
	if dir == "" {
		if !slices.ContainsFunc(r.all(), func(b *benchmark) bool { return len(b.layouts) > 0 }) {
			return nil
		}
		if dir, err = os.MkdirTemp("", "gate-samples-"); err != nil {
			return err
		}
	}
	for side, name := range fileNames {
		text := bytes.NewBufferString(mark)
		out := benchfmt.NewWriter(text)
		for _, b := range r.all() {
			for _, p := range slices.Concat(b.layouts...) {
				line := benchstat.Line(b.pkg, b.name, p[side].Iterations)
				for _, unit := range p[side].Units {
					line.Values = append(line.Values, benchfmt.Value{Value: p[side].Values[unit], Unit: unit})
					if unit == timeUnit {
						line.Values[len(line.Values)-1] = benchstat.Nanoseconds(1e9 * p[side].Values[unit])
					}
				}
				if err := out.Write(line); err != nil {
					return err
				}
			}
		}
		if err := atomicfile.Write(filepath.Join(dir, name), text.Bytes()); err != nil {
			return err
		}
	}
	fmt.Fprintf(r.log, "the samples, for benchstat, are old.txt and new.txt in %s\n", table.Plain(dir))
	return nil
}
