package gate

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/review"
	"github.com/crossover/crossover/internal/present/table"
)

// fileNames holds the file of each side.
var fileNames = [2]string{"old.txt", "new.txt"}

const pageName = "gate.html"

// mark heads both files, so that a later run replaces none but these.
const mark = "# Samples from tune gate."

// checkOutFolder fails, before any measuring, if the samples could not be saved.
func checkOutFolder(dir string) error {
	if dir == "" {
		return nil
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot write to %s: %w", dir, err)
	}
	for _, name := range append(fileNames[:], pageName) {
		start := mark
		if name == pageName {
			start = review.PageStart
		}
		path := filepath.Join(dir, name)
		ours, err := atomicfile.Replaceable(path, start)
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

// save writes every run in Go's benchmark format, the page and the profiles. Without a folder it makes one
// outside the working tree, if there is anything to keep.
func (g *gate) save(declared benchfmt.UnitMetadataMap) error {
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
	run := rand.Text()
	for side, name := range fileNames {
		h := header{Run: run, Side: name, Tolerance: g.Tolerance, Rules: g.List}
		text, err := g.samplesOf(side, h, g.Declare(declared))
		if err != nil {
			return err
		}
		if err := atomicfile.Write(filepath.Join(dir, name), text); err != nil {
			return err
		}
	}
	fmt.Fprintf(g.log, "the samples, for benchstat, are old.txt and new.txt in %s\n", table.Plain(dir))
	return errors.Join(g.savePage(dir), g.keepProfiles(dir))
}

func (g *gate) savePage(dir string) error {
	var page bytes.Buffer
	r := review.Review{Rows: g.rows(), Err: errors.Join(g.failures...)}
	if err := r.Page(&page, g.commit); err != nil {
		return err
	}
	fmt.Fprintf(g.log, "%s, beside them, plots every interval\n", pageName)
	return atomicfile.Write(filepath.Join(dir, pageName), page.Bytes())
}

// samplesOf returns the file of one side.
func (g *gate) samplesOf(side int, h header, declared benchfmt.UnitMetadataMap) ([]byte, error) {
	text := bytes.NewBufferString(mark + "\n")
	out := format.NewWriter(text)
	errs := []error{remark(out, h)}
	for _, e := range g.entries() {
		errs = append(errs, remark(out, e))
	}
	errs = append(errs, out.Declare(declared))
	for _, b := range g.benchmarks {
		key := b.Key(format.TimeUnit)
		for _, pair := range slices.Concat(b.Layouts...) {
			if err := out.Write(key.Package, key.Name, pair[side]); err != nil {
				return nil, err
			}
		}
	}
	return text.Bytes(), errors.Join(errs...)
}

func remark[T header | entry](out *format.Writer, value T) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return out.Remark(string(text))
}
