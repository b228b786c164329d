"""The tile editor, the material library, the photo fit and the FFT noise window."""
