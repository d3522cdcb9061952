package samples

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/profile"
)

// FileName is the name of the samples in a run's folder.
const FileName = "samples.jsonl"

// Load reads every experiment in a run's folder.
func Load(dir string) ([]*Experiment, error) {
	path := filepath.Join(dir, FileName)
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(path, f)
}

// A Log is the samples of a folder, open for a run to add to. New experiments
// are appended as they happen, so an interrupted run loses neither its own
// samples nor those of the run before.
type Log struct {
	*Writer
	Earlier []*Experiment

	path string
	file *os.File
}

// Open opens the samples of a folder, which the caller has locked, for a run on host.
func Open(dir string, host profile.Machine) (*Log, error) {
	earlier, err := Load(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; move the file away, or choose another folder", err)
	}
	for _, e := range earlier {
		if !e.Run.Machine.SameKind(host) {
			return nil, fmt.Errorf("%s holds a run of %v, and this machine is %v; choose another folder",
				dir, e.Run.Machine, host)
		}
	}
	l := &Log{Earlier: earlier, path: filepath.Join(dir, FileName)}
	if err := l.replace(earlier); err != nil { // which drops a torn line
		return nil, err
	}
	l.file, err = os.OpenFile(l.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return nil, err
	}
	l.Writer = NewWriter(l.file)
	return l, nil
}

func (l *Log) replace(experiments []*Experiment) error {
	var buf bytes.Buffer
	if err := Write(&buf, experiments); err != nil {
		return err
	}
	return atomicfile.Write(l.path, buf.Bytes())
}

// Close closes the log with all that it holds.
func (l *Log) Close() error { return l.file.Close() }

// CloseWith closes the log and leaves only these experiments in it.
func (l *Log) CloseWith(experiments []*Experiment) error {
	if err := l.Close(); err != nil {
		return err
	}
	return l.replace(experiments)
}

// A Folder is where a command saves its experiments once it has ended. A nil Folder saves nothing.
type Folder struct {
	log    *Log
	unlock func()
}

// OpenFolder locks a folder, or returns nil if dir is "". It fails, before any measuring, if the samples of that
// machine could not be saved there.
func OpenFolder(dir string, host profile.Machine) (*Folder, error) {
	if dir == "" {
		return nil, nil
	}
	unlock, err := Lock(dir)
	if err != nil {
		return nil, err
	}
	log, err := Open(dir, host)
	if err != nil {
		unlock()
		return nil, err
	}
	return &Folder{log, unlock}, nil
}

// Save adds experiments to those that the folder has.
func (f *Folder) Save(experiments ...*Experiment) error {
	if f == nil {
		return nil
	}
	for _, e := range experiments {
		if err := f.log.Save(e); err != nil {
			return err
		}
	}
	return nil
}

// Close unlocks the folder.
func (f *Folder) Close() {
	if f != nil {
		_ = f.log.Close() // Save has flushed all that it wrote
		f.unlock()
	}
}
