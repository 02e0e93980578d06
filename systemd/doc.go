// Package systemd has no code. It holds the unit files, the manual page, the script that builds the Debian package,
// and their tests.
package systemd
