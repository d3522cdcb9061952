package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

const defaultsFile = "kernels/defaults.go"

// scaling takes the place of the function that gives the kernels their defaults.
const scaling = `
func defaultsFor(p cpu.Path, caches cpu.Caches) *cutoffs {
	c := trueDefaultsFor(p, caches)
	for _, t := range c.named() {
		*t.value = min(max(int(%g*float64(*t.value)+0.5), t.least), t.most)
	}
	return c
}
`

// buildTune builds the command with every default multiplied by a factor, and returns its path.
// The checkout stays as it is.
func buildTune(factor float64, dir string) (string, error) {
	path, err := filepath.Abs(defaultsFile)
	if err != nil {
		return "", err
	}
	source, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("%w; run this in the root of a checkout", err)
	}
	const declaration = "func defaultsFor("
	if !bytes.Contains(source, []byte(declaration)) {
		return "", fmt.Errorf("%s no longer has %q", defaultsFile, declaration)
	}
	source = bytes.Replace(source, []byte(declaration), []byte("func trueDefaultsFor("), 1)
	source = fmt.Appendf(source, scaling, factor)

	binary := filepath.Join(dir, fmt.Sprintf("tune-%g.exe", factor))
	scaled, overlayFile := binary+".go", binary+".json"
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": {path: scaled}})
	if err != nil {
		return "", err
	}
	if err := errors.Join(os.WriteFile(scaled, source, 0o666), os.WriteFile(overlayFile, overlay, 0o666)); err != nil {
		return "", err
	}
	out, err := exec.Command("go", "build", "-overlay", overlayFile, "-o", binary, "./cmd/tune").CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("building tune: %w\n%s", err, out)
	}
	return binary, nil
}
