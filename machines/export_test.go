package machines

// SetPatience spares a test the full wait for a loop that counts.
func SetPatience(instructions int) (restore func()) {
	was := patience
	patience = instructions
	return func() { patience = was }
}
