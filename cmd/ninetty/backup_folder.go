package main

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"ninetty/config"
	"ninetty/storage"
)

// Where the Debian package's service keeps its settings and its data.
const (
	serviceConfig = "/etc/ninetty/ninetty.toml"
	serviceData   = "/var/lib/ninetty"
)

// dataFlags are the flags by which the operator's commands find the data folder.
type dataFlags struct {
	Data   string `placeholder:"DIR" help:"The data folder. By default your own, or if you have none that of the installed service."`
	Config string `placeholder:"FILE" help:"Take the data folder from this config file."`
}

// findDataFolder returns the folder that the flags name. With neither it is the user's own, unless that has no data
// file and the service is installed: so "sudo ninetty console" reaches the service.
func findDataFolder(data, configFile string) (string, error) {
	if data != "" {
		return data, nil
	}
	settings, err := config.Load(configFile)
	if err != nil {
		return "", err
	}
	if configFile == serviceConfig {
		return cmp.Or(settings.Data, serviceData), nil
	}
	own, err := settings.DataFolder()
	if configFile != "" || err == nil && exists(filepath.Join(own, storage.FileName)) || !exists(serviceConfig) {
		return own, err
	}
	return findDataFolder("", serviceConfig)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}
