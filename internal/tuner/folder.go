package tuner

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/present/page"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/profile"
)

// ProfileName is the name of the profile in a run's folder.
const ProfileName = profile.FileName

const reportName = "report.html"

// contents is what the files of a folder are made from.
type contents struct {
	run        *result.Run
	benchmarks benchmarks
	profiles   profile.File
}

// files lists the files that a run writes after its samples, the profile last.
var files = []struct {
	name  string
	write func(contents, io.Writer) error
}{
	{"crossovers.md", func(c contents, w io.Writer) error { return report.Print(w, "markdown", c.runs()) }},
	{"crossovers.csv", func(c contents, w io.Writer) error { return report.Print(w, "csv", c.runs()) }},
	{reportName, func(c contents, w io.Writer) error { return page.Write(w, c.runs()) }},
	{"default.txt", func(c contents, w io.Writer) error { return c.benchmarks.write(w, defaultArm) }},
	{"tuned.txt", func(c contents, w io.Writer) error { return c.benchmarks.write(w, tunedArm) }},
	{"benchstat.txt", contents.writeComparison},
	{ProfileName, contents.writeProfiles},
}

func (c contents) runs() []*result.Run { return []*result.Run{c.run} }

const benchstatCaveat = `
benchstat ignores that the samples are paired, and tests each row alone, so it can
call equal code different. From the pairs:

`

func (c contents) writeComparison(w io.Writer) error {
	if err := c.benchmarks.compare(w); err != nil {
		return err
	}
	fmt.Fprint(w, benchstatCaveat)
	return report.Comparisons(c.run).Text(w)
}

func (c contents) writeProfiles(w io.Writer) error {
	data, err := c.profiles.Encode()
	if err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}

// checkReplaceable finds, before any measuring, a folder in the place of a file,
// or a file that no run wrote. A lone profile is welcome, and is updated.
func checkReplaceable(dir string) error {
	_, err := os.Stat(filepath.Join(dir, samples.FileName))
	hasRun := err == nil
	for _, f := range files {
		path := filepath.Join(dir, f.name)
		switch info, err := os.Stat(path); {
		case err != nil:
		case info.IsDir():
			return fmt.Errorf("cannot write to %s: it is a folder", path)
		case !hasRun && f.name != ProfileName:
			return fmt.Errorf("a run would replace %s, and there is no %s to show that a run wrote it; "+
				"move it away, or choose another folder", path, samples.FileName)
		}
	}
	return nil
}

func writeFolder(dir string, run *result.Run, profiles profile.File) error {
	experiments, err := samples.Load(dir)
	if err != nil {
		return err
	}
	c := contents{run, benchmarksOf(experiments), profiles}
	for _, f := range files {
		var buf bytes.Buffer
		if err := f.write(c, &buf); err != nil {
			return err
		}
		if err := atomicfile.Write(filepath.Join(dir, f.name), buf.Bytes()); err != nil {
			return err
		}
	}
	return nil
}
