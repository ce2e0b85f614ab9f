/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decides on the values that are set once a source has played, so that a wrong
 * one costs a warning and not the stream. All of it needs the host's lock. */

#pragma once

#include "lifecycle.h"
#include "requests.h"

G_BEGIN_DECLS

typedef enum {
  GST_AMS_REVIEW_ACCEPT_ALL,
  GST_AMS_REVIEW_WAIT_IF_WRONG, /* the next value may put it right */
  GST_AMS_REVIEW_REFUSE_IF_WRONG,
} GstAmsReviewPolicy;

/* Tries the pending values against the sensor and the caps that downstream
 * accepts, and returns the GParamSpecs of those that it has accepted. */
GSList *gst_ams_review_pending (GstAmsRequests *requests,
    GstAmsLifecycle *device, GstCaps *wanted, GstAmsReviewPolicy policy);

/* For a fault that only starting the sensor has shown. Goes back to the `good`
 * values of the properties that need a restart, and returns whether any
 * differed. */
gboolean gst_ams_review_fall_back (GstAmsRequests *requests, GstAmsHost *host,
    GstAmsSettings *good, const GError *fault);

G_END_DECLS
