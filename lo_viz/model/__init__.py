"""The algorithm: settings, the kernel, and a run that can be stepped, rewound and edited."""
