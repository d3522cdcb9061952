package testkit

// A Cleaner is a *testing.T or a *rapid.T.
type Cleaner interface{ Cleanup(func()) }
