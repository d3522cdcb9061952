package kernels

import (
	"errors"

	"github.com/crossover/crossover/kernels/internal/inverse"
)

// The properties of data that make a kernel fail. Test for them with [errors.Is].
var (
	// ErrSingular is for a matrix whose condition number, in the infinity norm, is
	// 2^52 or more, so that no digit of its inverse would be sure.
	ErrSingular = inverse.ErrSingular

	// ErrNotFinite is for an Inf or a NaN, or a matrix whose inverse would overflow.
	ErrNotFinite = inverse.ErrNotFinite

	// ErrTooFewPoints is for fewer than two.
	ErrTooFewPoints = errors.New("kernels: a closest pair needs two points")
)
