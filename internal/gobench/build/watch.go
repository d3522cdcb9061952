package build

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A Watch tells whether a benchmark of the copy uses any of some files.
//
// It sets their access times far back, and looks whether they have moved. That sees reads by any
// code and any process, from the start. Package testing's own log adds the files that were only
// asked about. A file that the copy lacks gets a stand-in, and its folder is watched for listings.
type Watch struct {
	// Blind says that the file system keeps no access times, or that a link or a submodule is among
	// the files. Uses then knows only what the log has.
	Blind bool

	checkout *Checkout
	timed    map[string]bool // the files and folders whose times are watched, by name
	logged   map[string]bool // the paths to look for in the log
	standIns []string        // and their new folders, each before what is in it
	log      string
}

// longAgo is before any file's last change, which is when even a lazy file system notes an access.
var longAgo = time.Date(2001, 1, 1, 0, 0, 0, 0, time.UTC)

// Watch watches some paths of the working tree, in the copy. Nothing may be built before Close.
func (c *Checkout) Watch(paths []string) (*Watch, error) {
	log, err := c.workspace.write("log", nil)
	if err != nil {
		return nil, err
	}
	w := &Watch{checkout: c, timed: map[string]bool{}, logged: map[string]bool{}, log: log}
	w.Blind = len(paths) > 0 && !keepsAccessTimes(log)
	for _, path := range paths {
		w.add(path)
	}
	return w, nil
}

// keepsAccessTimes tries a file, and the folder that it is in.
func keepsAccessTimes(file string) bool {
	dir := filepath.Dir(file)
	if os.WriteFile(file, []byte("\n"), 0o666) != nil {
		return false
	}
	for _, path := range []string{file, dir} {
		if os.Chtimes(path, longAgo, time.Time{}) != nil {
			return false
		}
	}
	_, _ = os.ReadFile(file) // a failure leaves the times as they are
	_, _ = os.ReadDir(dir)
	return wasRead(file) && wasRead(dir)
}

func wasRead(path string) bool { return accessTime(path).After(longAgo.Add(24 * time.Hour)) }

func (w *Watch) add(path string) {
	c, name := w.checkout, w.checkout.nameOf(path)
	working, _ := os.Lstat(path)
	copied, _ := c.files.Lstat(name)
	if working != nil && !working.Mode().IsRegular() || copied != nil && !copied.Mode().IsRegular() {
		w.Blind = true
		return
	}
	w.timed[name] = true
	w.logged[c.mirror.of(path)] = true
	if copied == nil {
		w.addStandIn(name)
	}
	// The folder's listing differs, and so does that of each above a folder which one side lacks.
	for isOnOneSide := working == nil || copied == nil; isOnOneSide && name != "."; {
		name = filepath.Dir(name)
		w.timed[name] = true
		path = filepath.Join(c.mirror.root, name)
		isOnOneSide = !exists(path) || slices.Contains(w.standIns, name)
		if isOnOneSide {
			w.logged[c.mirror.of(path)] = true
		}
	}
}

func (w *Watch) addStandIn(name string) {
	files := w.checkout.files
	dir := "."
	for part := range strings.SplitSeq(filepath.Dir(name), string(filepath.Separator)) {
		dir = filepath.Join(dir, part)
		if files.Mkdir(dir, 0o777) == nil {
			w.standIns = append(w.standIns, dir)
		}
	}
	if files.WriteFile(name, []byte("\n"), 0o666) != nil {
		w.Blind = true
		return
	}
	w.standIns = append(w.standIns, name)
}

// Uses calls run with a form of the binary that keeps a log, and reports whether it used a file.
func (w *Watch) Uses(b *Binary, run func(*Binary)) bool {
	for name := range w.timed {
		// One that cannot be set back counts as read.
		_ = w.checkout.files.Chtimes(name, longAgo, time.Time{})
	}
	os.Remove(w.log)
	run(b.With("-test.testlogfile=" + w.log))
	for name := range w.timed {
		if wasRead(filepath.Join(w.checkout.files.Name(), name)) {
			return true
		}
	}
	return isInLog(w.log, b.Dir, func(path string) bool { return w.logged[path] })
}

// UsesChange reads package testing's log of a binary of the working tree. It reports whether that names a file which
// differs from the copy's.
func (c *Checkout) UsesChange(b *Binary, log string) bool {
	return isInLog(log, b.Dir, func(path string) bool { return c.changed[c.nameOf(b.mirror.original(path))] })
}

// isInLog reads the log of a process that started in a folder. It has lines such as "stat NAME".
func isInLog(file, dir string, isWanted func(path string) bool) bool {
	log, _ := os.ReadFile(file) // a crash may leave none
	for line := range strings.Lines(string(log)) {
		action, path, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		if !filepath.IsAbs(path) {
			path = filepath.Join(dir, path)
		}
		switch action {
		case "chdir":
			dir = path
		case "open", "stat":
			if isWanted(filepath.Clean(path)) {
				return true
			}
		}
	}
	return false
}

// Close removes the stand-ins.
func (w *Watch) Close() {
	for _, name := range slices.Backward(w.standIns) {
		_ = w.checkout.files.Remove(name) // a benchmark may have done so
	}
}
