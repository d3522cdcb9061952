package compare

import (
	"strings"
	"testing"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/testkit"
)

func TestARenamedModuleIsPaired(t *testing.T) {
	results := func(packages string) *format.Data {
		var text strings.Builder
		for path := range strings.FieldsSeq(packages) {
			text.WriteString("pkg: " + path + "\nBenchmarkAdd-8 1 1 ns/op\n")
		}
		data, err := format.Read("", strings.NewReader(text.String()))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	for _, c := range []struct{ before, after, want string }{
		{"shop/api", "example.com/team/shop/api", "example.com/team/shop/api"},
		{"a.com/m a.com/m/x a.com/m/y", "a.com/m/v2 a.com/m/v2/x a.com/m/v2/y", "a.com/m/v2 a.com/m/v2/x a.com/m/v2/y"},
		{"a.com/m a.com/m/x", "a.com/m a.com/m/y", "a.com/m a.com/m/x"}, // only a package has gone
		{"old/x", "new/y new/z", "old/x"},                               // it could be either
	} {
		var log strings.Builder
		var got []string
		for _, key := range alignModule(results(c.before), results(c.after), &log).Keys {
			got = append(got, key.Package)
		}
		testkit.WantEqual(t, "the packages of "+c.before, strings.Join(got, " "), c.want)
		testkit.WantEqual(t, "a warning", log.Len() > 0, c.want != c.before)
	}
}
