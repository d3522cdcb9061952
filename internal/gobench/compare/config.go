package compare

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/present/table"
)

// A configuration line may part the results within a file, as "backend: disk" does. Or it may tell one
// file from the other, as "commit: 5a27bab" does, which is no reason not to compare them.

func withoutConfig(key format.Key) format.Key {
	key.Config = ""
	return key
}

// configs holds the configurations under which each side has some series.
type configs [2][]format.Config

func configsBy(sides [2]*format.Data, rename func(format.Key) format.Key) map[format.Key]configs {
	all := map[format.Key]configs{}
	for side, data := range sides {
		for _, key := range data.Keys {
			c := all[rename(key)]
			c[side] = append(c[side], key.Config)
			all[rename(key)] = c
		}
	}
	return all
}

// values returns, for each key of a configuration line, the values that each side has for it. One of them
// is "" if the line is absent at times.
func (c configs) values() map[string][2][]string {
	byKey := map[string][2][]string{}
	for _, config := range slices.Concat(c[0], c[1]) {
		for key := range config.Values() {
			byKey[key] = [2][]string{}
		}
	}
	for side := range c {
		for _, config := range c[side] {
			values := config.Values()
			for key, seen := range byKey {
				if !slices.Contains(seen[side], values[key]) {
					seen[side] = append(seen[side], values[key])
					byKey[key] = seen
				}
			}
		}
	}
	return byKey
}

// partingKeys returns the keys that have several values on a side, unless the other side has none of them.
func (c configs) partingKeys() []string {
	var keys []string
	for key, values := range c.values() {
		varies := len(values[0]) > 1 || len(values[1]) > 1
		isShared := func(value string) bool { return value != "" && slices.Contains(values[1], value) }
		if varies && (len(values[0]) == 0 || len(values[1]) == 0 || slices.ContainsFunc(values[0], isShared)) {
			keys = append(keys, key)
		}
	}
	return keys
}

// alignConfigs leaves in each key only the configuration that parts its benchmark's results. It also
// returns the series that come from more than one kind of CPU.
func alignConfigs(before, after *format.Data, log io.Writer) (_, _ *format.Data, onOtherCPU map[format.Key]bool) {
	sides := [2]*format.Data{before, after}
	parting := map[format.Key][]string{}
	for key, c := range configsBy(sides, withoutConfig) {
		parting[key] = c.partingKeys()
	}
	reduce := func(key format.Key) format.Key {
		values, kept := key.Config.Values(), parting[withoutConfig(key)]
		maps.DeleteFunc(values, func(name, _ string) bool { return !slices.Contains(kept, name) })
		key.Config = format.NewConfig(values)
		return key
	}

	onOtherCPU = map[format.Key]bool{}
	mixed := map[string][]string{} // the values of each line that differ within some row
	for key, c := range configsBy(sides, reduce) {
		byName := c.values()
		namesCPU := len(distinct(byName["cpu"][0], nil)) > 0 && len(distinct(byName["cpu"][1], nil)) > 0
		for name, values := range byName {
			if known := distinct(values[0], values[1]); len(known) > 1 {
				mixed[name] = distinct(mixed[name], known)
				onOtherCPU[key] = onOtherCPU[key] || describesCPU(name) || name == "goos" && !namesCPU
			}
		}
	}
	warnOfMixed(mixed, log)
	return before.Rename(reduce), after.Rename(reduce), onOtherCPU
}

// describesCPU has the architecture too, since go test does not name every system's CPU.
func describesCPU(name string) bool { return name == "cpu" || name == "goarch" }

// distinct returns the values of two lists in order, each once, and without "".
func distinct(a, b []string) []string {
	values := slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
	return slices.DeleteFunc(values, func(value string) bool { return value == "" })
}

func warnOfMixed(mixed map[string][]string, log io.Writer) {
	const mostShown = 4
	for _, name := range slices.Sorted(maps.Keys(mixed)) {
		values := mixed[name][:min(len(mixed[name]), mostShown)]
		if describesCPU(name) {
			fmt.Fprintf(log, "warning: the results are from different CPUs, %q\n", values)
		} else {
			fmt.Fprintf(log, "warning: the configuration of the results differs in %s, %q\n",
				table.Plain(name), values)
		}
	}
}
