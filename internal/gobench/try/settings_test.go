package try

import (
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestWhatNeedsABuild(t *testing.T) {
	current := map[string]string{"GOAMD64": "v1", "GOFLAGS": "", "GODEBUG": ""}
	for text, want := range map[string][2][]string{
		"GOGC=off GODEBUG=a=1,b=2":          {nil, {"GOGC=off", "GODEBUG=a=1,b=2"}},
		"GOAMD64=v1":                        {nil, {"GOAMD64=v1"}},
		"GOAMD64=v3 GOMEMLIMIT=1MiB":        {{"GOAMD64=v3"}, {"GOMEMLIMIT=1MiB"}},
		`GOFLAGS="-tags=a,b -gcflags=-B"`:   {{"GOFLAGS=-tags=a,b -gcflags=-B"}, nil},
		"OWN='$(id) ~' EMPTY=\r\n":          {nil, {"OWN=$(id) ~", "EMPTY="}},
		"CGO_CFLAGS_ALLOW=.* GOMAXPROCS=16": {{"CGO_CFLAGS_ALLOW=.*"}, {"GOMAXPROCS=16"}},
	} {
		settings, err := Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		forBuild, forRuns, warnings := settings.divide(current)
		testkit.WantEqual(t, text, [2][]string{forBuild, forRuns}, want)
		testkit.WantEqual(t, text+": warnings", len(warnings), 0)
	}
}

func TestBadSettings(t *testing.T) {
	for text, want := range map[string]string{
		" ":           "has no setting",
		"GOGC 400":    `"GOGC" is not NAME=VALUE`,
		"=1":          "is not NAME=VALUE",
		`GOFLAGS="-a`: "Unterminated",
		"PATH=/go":    "set GOTOOLCHAIN",
	} {
		_, err := Parse(text)
		testkit.WantError(t, err, want)
	}
}
