// `sun_past_clouds` and `behind_clouds`, for whichever kind of cloud the scene has.

#if CLOUD_VOLUME
#include "sky/cloud_shape.glsl"
#else
#include "sky/cloud_sheet_map.glsl"
#endif
