/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Linux has the routing ioctls switched off by a variable, which vendors'
 * kernels set. This makes it a parameter of videodev. */

#include "drivers/media/v4l2-core/v4l2-subdev.c"

module_param_named (routing, v4l2_subdev_enable_streams_api, bool, 0644);
