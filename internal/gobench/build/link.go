package build

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// PlainLayout is the layout in which the linker leaves functions in their usual order.
const PlainLayout = 0

// A Binary is a test binary, and the folder that it runs in.
type Binary struct {
	Path, Dir string
}

// Link builds the package's test binary. Any layout but PlainLayout shuffles its
// functions, with that seed.
func (t Tree) Link(ctx context.Context, p Package, layout int) (*Binary, error) {
	dir, err := os.MkdirTemp(t.workspace.temp, "")
	if err != nil {
		return nil, err
	}
	b := &Binary{Path: filepath.Join(dir, "bench.test.exe"), Dir: t.Folder(p)}

	// Without a build ID, the same code gives the same bytes.
	ldflags := fmt.Sprintf("%s -w -buildid= -randlayout=%d", t.workspace.ldflags, layout)
	ldflags = strings.TrimSpace(ldflags)
	_, err = t.runGo(ctx, "test", "-c", "-vet=off", "-ldflags="+ldflags, "-o", b.Path, p.ImportPath)
	if err != nil {
		return nil, err
	}
	return b, nil
}

// Remove deletes the binary.
func (b *Binary) Remove() { os.RemoveAll(filepath.Dir(b.Path)) }

// Same reports whether two binaries have the same bytes.
func (b *Binary) Same(other *Binary) bool {
	mine, err := os.ReadFile(b.Path)
	if err != nil {
		return false
	}
	theirs, err := os.ReadFile(other.Path)
	return err == nil && bytes.Equal(mine, theirs)
}
