package progress_test

import (
	"strings"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/present/progress"
)

func TestALogGetsALineEveryFewSeconds(t *testing.T) {
	var log strings.Builder
	display := progress.New(&log)
	display.Show("first", 0, 2, 0, time.Minute)
	display.Show("too soon", 0, 2, time.Second, time.Minute)
	display.Show("first", 0, 2, 6*time.Second, time.Minute)
	display.Show("too soon", 0, 2, 10*time.Second, time.Minute)
	display.Show("second\x1b", 1, 2, 2*time.Minute, time.Minute)
	display.Close()

	want := "at most 1m0s left, 1/2 first\nat most 54s left, 1/2 first\nat most 0s left, 2/2 second\\x1b\n"
	if got := log.String(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
