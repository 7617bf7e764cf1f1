"""Files and decides appeals. An upheld one is carried out in `oversight`."""
