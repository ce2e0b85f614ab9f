/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_TYPE_AMS_DEVICE_PROVIDER (gst_ams_device_provider_get_type ())
G_DECLARE_FINAL_TYPE (GstAmsDeviceProvider, gst_ams_device_provider, GST,
    AMS_DEVICE_PROVIDER, GstDeviceProvider)

#define GST_TYPE_AMS_SENSOR_DEVICE (gst_ams_sensor_device_get_type ())
G_DECLARE_FINAL_TYPE (GstAmsSensorDevice, gst_ams_sensor_device, GST,
    AMS_SENSOR_DEVICE, GstDevice)

GST_DEVICE_PROVIDER_REGISTER_DECLARE (amsdeviceprovider);

G_END_DECLS
