package launch

import "maps"

// Fresh returns a registry with r's settings that has started nothing yet. Close it after use.
func (r *Registry) Fresh() *Registry {
	r.mu.Lock()
	defer r.mu.Unlock()
	return &Registry{
		InProcess: r.InProcess, Bundled: r.Bundled, Path: r.Path, Log: r.Log,
		blocks: maps.Clone(r.blocks), overrides: maps.Clone(r.overrides),
	}
}
