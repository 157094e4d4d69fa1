"""The suite that asv runs. Its parameters come from the registry, so plug-ins are tracked too."""
