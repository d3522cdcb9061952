package build

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// Git LFS would download every large file of the base, into the user's repository. So its filter is off, and the copy
// starts out with pointers. A pointer stays if the working tree has one too. Any other gets its content from the
// nearest place that has it.

var pointerPattern = regexp.MustCompile(`^version https://git-lfs\S+\r?\n(?s:.*)oid sha256:([0-9a-f]{64})\s`)

// pointerIn returns the text of a file that is a pointer, and the digest of the content. Both are "" for any other.
func pointerIn(path string) (text, digest string) {
	const shortest, longest = 120, 1024 // by the specification
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() || info.Size() < shortest ||
		info.Size() >= longest {
		return "", ""
	}
	data, _ := os.ReadFile(path)
	if m := pointerPattern.FindSubmatch(data); m != nil {
		return string(data), string(m[1])
	}
	return "", ""
}

// fillPointers gives the pointers in the copy of a repository their content, as far as the working tree has its own.
func (r repository) fillPointers(ctx context.Context, entries []entry, dir string) error {
	var wanted, removed []string
	hasPointers := false
	for _, e := range entries {
		if _, digest := pointerIn(filepath.Join(dir, e.name)); digest == "" {
			continue
		}
		working := filepath.Join(r.dir, e.name)
		switch _, digest := pointerIn(working); {
		case digest != "":
			hasPointers = true
		case exists(working):
			wanted = append(wanted, e.name)
		default:
			removed = append(removed, e.name)
		}
	}
	for _, name := range wanted {
		if err := r.fillPointer(ctx, name, dir); err != nil {
			return fmt.Errorf("Git LFS cannot give the base %s: %w", name, err) //nolint:staticcheck // a name
		}
	}
	if !hasPointers {
		for _, name := range removed {
			_ = r.fillPointer(ctx, name, dir) // it may be a mere example of a pointer
		}
	}
	return nil
}

func (r repository) fillPointer(ctx context.Context, name, dir string) error {
	path := filepath.Join(dir, name)
	text, digest := pointerIn(path)
	if working := filepath.Join(r.dir, name); digestOfFile(working) == digest {
		return overwrite(path, working)
	}
	if stored := inStore(r.lfsStore(ctx), digest); digestOfFile(stored) == digest {
		return overwrite(path, stored)
	}
	scratch, err := r.standIn(ctx)
	if err != nil {
		return err
	}
	smudge := scratch.command(ctx, "lfs", "smudge", "--", name)
	smudge.Env = append(smudge.Env, "GIT_LFS_SKIP_SMUDGE=0")
	var said strings.Builder
	smudge.Stdin, smudge.Stderr = strings.NewReader(text), &said
	if err := smudge.Run(); err != nil {
		return fmt.Errorf("%w: %s", err, strings.TrimSpace(said.String()))
	}
	return overwrite(path, inStore(filepath.Join(scratch.gitDir, "lfs"), digest))
}

func inStore(store, digest string) string {
	return filepath.Join(store, "objects", digest[:2], digest[2:4], digest)
}

// standIn returns an empty repository beside r's own objects, which has the remotes and the credentials of the user's.
// Git LFS writes to the settings too, when it learns how a server wants to be asked.
func (r repository) standIn(ctx context.Context) (repository, error) {
	settings, err := r.git(ctx, "config", "--local", "--includes", "--null", "--list")
	r.gitDir = r.objects + ".git"
	if err != nil || exists(r.gitDir) {
		return r, err
	}
	commands := [][]string{{"init", "--quiet"}}
	for setting := range strings.SplitSeq(settings, "\x00") {
		key, value, _ := strings.Cut(setting, "\n")
		if isForServers.MatchString(key) {
			commands = append(commands, []string{"config", "--add", "--", key, value})
		}
	}
	for _, args := range append(commands, []string{"config", "--replace-all", "lfs.storage", "lfs"}) {
		if _, err := r.git(ctx, args...); err != nil {
			return r, err
		}
	}
	return r, nil
}

var isForServers = regexp.MustCompile(`^(remote|url|http|credential|lfs|ssh|core\.(sshcommand|askpass))\b`)

// lfsStore returns the user's, or "" if git cannot tell.
func (r repository) lfsStore(ctx context.Context) string {
	store, _ := r.git(ctx, "config", "--default=lfs", "lfs.storage")
	if filepath.IsAbs(store) {
		return store
	}
	config, _ := r.path(ctx, "config") // which all worktrees share
	return filepath.Join(filepath.Dir(config), store)
}

// digestOfFile returns "" for one that cannot be read.
func digestOfFile(path string) string {
	hash := sha256.New()
	if copyFile(hash, path) != nil {
		return ""
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// overwrite gives a file the content of another, and keeps its mode.
func overwrite(path, source string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	return errors.Join(copyFile(file, source), file.Close())
}

func copyFile(to io.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(to, file)
	return err
}
