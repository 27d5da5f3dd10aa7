package sdk

import (
	"os"

	"github.com/rs/zerolog"
)

var logger = zerolog.New(os.Stderr).Level(zerolog.InfoLevel)

// Log returns a logger whose events appear in the host's log, under the
// plugin's name. The context of each call carries it too, for [zerolog.Ctx].
func Log() *zerolog.Logger { return &logger }

// Serve answers the host's calls until the host ends. Call it from main.
func Serve(p Plugin) {
	Log().Fatal().Msgf("%s: this build has no plugin protocol", p.info.Name)
}
