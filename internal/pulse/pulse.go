// Package pulse works around a stall in the runtime of Go 1.26.
//
// If a goroutine enters a blocking system call just as a collection stops the world, the
// whole program stands still until its next timer is due, or else for a minute. Outflow
// always has such calls: the host waits for its plugins, and they for their standard input.
package pulse

import "time"

// period is the longest that a stall can then last.
const period = 50 * time.Millisecond

// Start keeps a timer due soon, for as long as the program runs.
func Start() { time.AfterFunc(period, Start) }
