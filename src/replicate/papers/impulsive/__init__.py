"""Liu, Song and Liu (2012): linear multistep methods for impulsive differential equations."""
