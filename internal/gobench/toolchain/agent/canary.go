package agent

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/toolchain"
	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

// CheckObjectFormat returns an error unless package objfile finds the symbols of inside/canary.go as they were written.
// It takes the archives of a test binary, as files by import path.
//
// A release of Go can renumber the kinds of symbols, and keep the name of the format. A function that was then taken
// for anything else would never seem to change.
func CheckObjectFormat(target toolchain.Target, archives map[string]string) error {
	file, err := os.ReadFile(archives[insidePath(target)])
	if err != nil {
		return err
	}
	archive, err := objfile.Parse(file)
	if err != nil {
		return err
	}
	symbols := map[string]*objfile.Symbol{}
	for _, s := range archive.Symbols {
		symbols[s.Name] = s
	}
	prefix := insidePath(target) + "."
	function := symbols[prefix+"Canary"]
	if function == nil || function.Kind != objfile.Function ||
		int(binary.LittleEndian.Uint32(file[function.SizeAt:])) != len(function.Data) {
		return errors.New("a known function was not found")
	}
	for _, want := range []struct {
		name, start string
		kind        objfile.Kind
	}{
		{`go:string."canary"`, "canary", objfile.Constant},
		{prefix + "canaryBytes", "data", objfile.Variable},
		{prefix + "canaryPointer", "", objfile.Variable},
		{prefix + "canaryZeros", "", objfile.Variable},
		{prefix + "canaryPointers", "", objfile.Variable},
	} {
		s := symbols[want.name]
		isUsed := slices.ContainsFunc(function.Refs, func(r objfile.Ref) bool { return r.Target == s })
		if s == nil || s.Kind != want.kind || !strings.HasPrefix(string(s.Data), want.start) || !isUsed {
			return fmt.Errorf("the known symbol %s was misread", want.name)
		}
	}
	return nil
}
