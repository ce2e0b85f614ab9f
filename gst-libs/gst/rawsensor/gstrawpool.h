/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* An unbounded pool of cache-aligned buffers, not yet active. Caps may be
 * NULL. */
GstBufferPool *gst_raw_pool_new (GstCaps *caps, gsize size);

/* Deactivates and drops `*pool`, if there is one. */
void gst_raw_pool_clear (GstBufferPool **pool);

G_END_DECLS
