package launch

import (
	"context"
	"fmt"

	"github.com/outflow-opt/outflow/sdk"
)

type process struct{}

func (r *Registry) bundled(_ string, own sdk.Plugin, options string) (any, error) {
	return own.Build(options)
}

func (r *Registry) external(_ context.Context, b Block) (*Plugin, error) {
	return nil, fmt.Errorf("plugin %s: this build has no plugin protocol", b.Name)
}

// Close stops all plugins.
func (r *Registry) Close() {}
