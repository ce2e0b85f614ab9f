/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* An unbounded pool of cache-aligned buffers, not yet active. Caps may be
 * NULL. */
GstBufferPool *gst_raw_pool_new (GstCaps *caps, gsize size);

/* The same, ready to give buffers. */
GstBufferPool *gst_raw_pool_new_active (GstCaps *caps, gsize size);

/* An active pool for gst_raw_pool_acquire_view(). */
GstBufferPool *gst_raw_pool_new_for_views (void);

/* A writable buffer with the metadata of `buffer`, and its memory shared.
 * Unlike a plain copy, it lets `buffer` return to its own pool unharmed. */
GstBuffer *gst_raw_pool_acquire_view (GstBufferPool *pool, GstBuffer *buffer);

/* Deactivates and drops `*pool`, if there is one. */
void gst_raw_pool_clear (GstBufferPool **pool);

/* The error for frames that memory is too short for, as when such a pool gives
 * GST_FLOW_ERROR. */
GError *gst_raw_pool_error_new (guint width, guint height);

/* Whether the memory may be a device's, which on most Arm boards the CPU does
 * not cache. Read it once, by wide loads, and never work in place in it. Mark
 * a wrapped mapping with GST_MEMORY_FLAG_PHYSICALLY_CONTIGUOUS. */
gboolean gst_raw_buffer_may_be_uncached (GstBuffer *buffer);

G_END_DECLS
