; NestHost and NestMembers, which count from version 55.
;; versions 54 55
;; if version 54: verified
.class Test

;;; verified: a host that is missing
.nesthost a/Missing

;;; verified: members that are missing, repeated or the class itself
.nestmember a/Missing
.nestmember a/Missing
.nestmember Test

;;; format.nest: a host and then members
.nesthost Host
.nestmember Member

;;; format.nest: no members and then a host
.attribute NestMembers u2 0
.nesthost Host

;;; format.constant-index: host 0
.nesthost #0

;;; format.constant-index: a member that is bare text
.nestmember { Utf8 "Member" }

;;; format.attribute-length: a host with a byte too many
.attribute NestHost { Class Host } 0

;;; format.attribute-length: members with a byte too many
.attribute NestMembers u2 0 u1 0

;;; format.duplicate-attribute: two hosts
.nesthost Host
.nesthost Host
