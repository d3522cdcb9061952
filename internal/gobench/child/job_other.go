//go:build !unix && !windows

package child

func endChildrenOnExit() {}
