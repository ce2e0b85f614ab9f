/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What rp1-cfe, which is from a later Linux, needs to build for Linux 6.12. */

#pragma once

#include <media/v4l2-common.h>
#include <media/v4l2-subdev.h>

#define V4L2_META_FMT_RPI_FE_CFG v4l2_fourcc ('R', 'P', 'F', 'C')
#define V4L2_META_FMT_RPI_FE_STATS v4l2_fourcc ('R', 'P', 'F', 'S')

#ifndef kzalloc_obj
#define kzalloc_obj(object) kzalloc (sizeof (object), GFP_KERNEL)
#endif

static inline s64
backport_get_link_freq (const struct media_pad *pad, unsigned int bits,
    unsigned int divisor)
{
  return v4l2_get_link_freq (
      media_entity_to_v4l2_subdev (pad->entity)->ctrl_handler, bits, divisor);
}

#undef v4l2_get_link_freq
#define v4l2_get_link_freq backport_get_link_freq
