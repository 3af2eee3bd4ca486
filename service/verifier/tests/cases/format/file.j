; The start and the end of the file, and its version.
;; versions 49

;;; verified: the oldest and the newest versions
;; versions 45.0 45.3 46 47 48 51 52 55 61 65 69
.class Test

;;; format.magic: another first byte
.class Test
.patch 0 0

;;; format.truncated: a byte short
.class Test
.truncate -1

;;; format.truncated: cut in the pool
.class Test
.truncate 12

;;; format.truncated: an attribute longer than the file
.class Test
.attribute Unknown
.patch -4 u4 0xFFFFFFFF

;;; format.trailing-bytes: a byte too many
.class Test
.append 0

;;; format.version: too old or too new
;; versions 0 44.65535 70 65535
.class Test

;;; verified: any minor version, on an old class
;; versions 45.65535 51.7
;; if version 46-55 jdk 11: format.version
.class Test

;;; verified: a minor version of Java 8
;; versions 52.1
;; if jdk 8-11: format.version
.class Test

;;; verified: a minor version of Java 11
;; versions 55.1
;; if jdk 11: format.version
.class Test

;;; format.version: a minor version from 56 on
;; versions 56.1 61.65534
.class Test

;;; format.preview: preview features that are not enabled
;; versions 61.65535 69.65535
.class Test

;;; format.preview: the preview features of Java 17, enabled
;; versions 61.65535
;; enable-preview
;; if jdk 17: verified
.class Test

;;; verified: the preview features of Java 25, enabled
;; versions 69.65535
;; enable-preview
.class Test
