//go:build amd64.v3 && !amd64.v4

package cpu

// amd64Level is the GOAMD64 level of this build.
const amd64Level = 3
