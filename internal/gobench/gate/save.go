package gate

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/review"
	"github.com/crossover/crossover/internal/present/table"
)

const pageName, recordName = "gate.html", "record.jsonl"

// ownStarts has how each of the gate's files starts, so that a later run replaces none but these.
var ownStarts = []struct{ name, start string }{
	{fileNames[record.Before], mark}, {fileNames[record.After], mark},
	{pageName, review.PageStart}, {recordName, `{"record":`},
}

func readRecordFile(path string) (*record.Record, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return record.Read(path, file)
}

// checkOutFolder fails, before any measuring, if the samples could not be saved.
func checkOutFolder(dir string) error {
	if dir == "" {
		return nil
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot write to %s: %w", dir, err)
	}
	for _, own := range ownStarts {
		path := filepath.Join(dir, own.name)
		ours, err := atomicfile.Replaceable(path, own.start)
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

// save writes the record, its exports, the page and the profiles. Without a folder it makes one outside the working
// tree, if there is anything to keep.
func (g *gate) save(r *record.Record, all review.Review, taken []profiles) error {
	dir := g.Out
	if dir == "" {
		if !slices.ContainsFunc(r.Benchmarks, func(b *record.Benchmark) bool { return b.Prescan != nil }) {
			return nil
		}
		temp, err := os.MkdirTemp("", "gate-samples-")
		if err != nil {
			return err
		}
		dir = temp
	}
	var stored bytes.Buffer
	if err := record.Write(&stored, r); err != nil {
		return err
	}
	if err := atomicfile.Write(filepath.Join(dir, recordName), stored.Bytes()); err != nil {
		return err
	}
	run, lines := rand.Text(), exportedOf(r, g.Rules)
	for side, name := range fileNames {
		text, err := export(r, lines, side, run, g.Rules)
		if err != nil {
			return err
		}
		if err := atomicfile.Write(filepath.Join(dir, name), text); err != nil {
			return err
		}
	}
	fmt.Fprintf(g.log, "the samples, for benchstat, are old.txt and new.txt in %s\n", table.Plain(dir))
	return errors.Join(g.savePage(dir, all), g.keepProfiles(dir, taken))
}

func (g *gate) savePage(dir string, all review.Review) error {
	var page bytes.Buffer
	if err := all.Page(&page, g.commit); err != nil {
		return err
	}
	fmt.Fprintf(g.log, "%s, beside them, plots every interval\n", pageName)
	return atomicfile.Write(filepath.Join(dir, pageName), page.Bytes())
}
