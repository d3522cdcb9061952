//go:build purego || !amd64

package ntt

import "github.com/crossover/crossover/internal/cpu"

func kitFor(cpu.Path) *kit { return &portableKit }
