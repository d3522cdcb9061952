package inside

import (
	"fmt"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A stackSampler looks where every goroutine is, whether it runs or waits, for as long as the timer is on. That stops
// the world each time, so it serves to explain a verdict, and never to reach one. A nil sampler does nothing.
type stackSampler struct {
	file string
	isOn atomic.Bool

	mutex sync.Mutex
	total time.Duration
	times map[runtime.StackRecord]time.Duration
}

func newStackSampler() *stackSampler {
	file := os.Getenv(StacksVariable)
	if file == "" {
		return nil
	}
	_ = os.Unsetenv(StacksVariable)
	s := &stackSampler{file: file, times: map[runtime.StackRecord]time.Duration{}}
	go s.run()
	return s
}

func (s *stackSampler) run() {
	const period = 900 * time.Microsecond // which keeps out of step with a benchmark's own timers
	var stacks []runtime.StackRecord
	for last := time.Now(); ; {
		time.Sleep(period)
		passed := time.Since(last)
		if s.isOn.Load() {
			n, ok := runtime.GoroutineProfile(stacks)
			if ok {
				s.add(stacks[:n], passed)
			} else {
				stacks = make([]runtime.StackRecord, 2*n)
			}
		}
		last = last.Add(passed)
	}
}

// add counts a stack once however many goroutines are in it, since they all wait at the same time.
func (s *stackSampler) add(stacks []runtime.StackRecord, passed time.Duration) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.total += passed
	seen := map[runtime.StackRecord]bool{}
	for _, stack := range stacks {
		if !seen[stack] {
			seen[stack] = true
			s.times[stack] += passed
		}
	}
}

func (s *stackSampler) turn(on bool) {
	if s != nil {
		s.isOn.Store(on)
	}
}

func (s *stackSampler) reset() {
	if s != nil {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.total = 0
		clear(s.times)
	}
}

// save writes the file that [StacksVariable] describes.
func (s *stackSampler) save() {
	if s == nil {
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var text []byte
	for stack, spent := range s.times {
		text = fmt.Appendf(text, StackFormat, spent, spent == s.total)
		frames := runtime.CallersFrames(stack.Stack())
		for more := true; more; {
			var f runtime.Frame
			f, more = frames.Next()
			text = fmt.Appendf(text, FrameFormat, f.Function, f.File, f.Line)
		}
		text = append(text, '\n')
	}
	_ = os.WriteFile(s.file, text, 0o666) // the tool says if it is missing
}
