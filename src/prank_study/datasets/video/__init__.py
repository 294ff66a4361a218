"""From any recording to FRFs: frames, edges, optical flow, synchronisation."""
