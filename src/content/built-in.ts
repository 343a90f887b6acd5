import type { Id } from "./references/walk.js";

// The built-in entities of every Metabase that can import. An export may refer to them without including them.

export const AUDIT_DATABASE = "Internal Metabase Database";

const COLLECTIONS = `trashtrashtrashtrasht librarylibrarylibrary librarylibrarydatadat librarylibrarymetrics
  librarylibrarydashbrd 119WYykk9g9ayU5PtuMzz vG58R8k-QddHWA7_47umn okNLSZKdSxaoG58JSQY54`;

const TRANSFORM_TAGS = "wYLcUPbtF7jVPO0duGGHR dUW7nvQHQBdA0Rx0gJckI qPGCJu7t97kn-X07_fgSj DeeJHc81qKhD9qWINISO8";

const USAGE_ANALYTICS = `
  -19557ZnrWiDgG4h4cKxF -fFVxT-GLz6WO41bvw-Ar -lNDM3tJmuL5ltGbX0oyT 0wVIfjBJWclD0lKeABYYl 3CtVT_JDxNvMM5aFLtEHR
  4DlO-I7ry2OaVQy7-RGPU 57V11my5MYVnSlaJYM8cX 5EsTAgs6Uu_xz69TsrUJ4 5HQS2xXAPF4hOFudut_Tg 5gASJxNKdQCmkiGXb5kRP
  5ojUtU9iE-DCggHdFPIll 613VT_7b325t9FBAJZcU8 7FLoE9kUELG4Ess6DsSEY 95Om4AllyfyB5wtl6TeGi ADq6XlcuzYrSh7fkUPSRL
  AxSackBiyXVRUzM_TyyQY Bp2r19P5a9HjDTR4-VuZa DnNyT6EtIn-Zx8bHRFHbV DuL1yrlkmnqOgz4drGiG4 FUuJSuFo7wM6EoddmNsHf
  FkAMkADK5WSehKAh1ziiA Fnu5Kh0gYPN6P8A_fvICu G7fFejjb7cgwYlUXSvf3K HyPss6g8k1a6kSx_ErtVg ItdtatOMd0uUEpvx7tDAC
  JPERH6xYVcj3m2Zw0YVY1 KXNGLyYyS1pO_9wMguHIB LN9YtKcxZk_kybyRjJx1J MOAq881VSlM2BhVUv5e_K MUXrck2HHcd2TIRuPfK0v
  OCkxXZM5KPJ9zOjYVEnqY P6Ityjj7igswKh4NgZZjz PKBMfv3loa7C8ksiUmBjj PKhlEfegdbTozSMfj0aLB PkIueKBME3DfRFwBsYjuE
  QOtZaiTLf2FDD4AT6Oinb S-vGdC8aTHlRAcyjmOHo6 T1vsVJUAfg30Fqiw4Dywa U0oXxoLi9Ouy2V6ChvdSU UEK1JfYa3ZBp6W7F-Ui5i
  Vm-4GYORvVbGu9jHVLfg1 W34-Nzp-T3-SPdZwGvLeB WlQ-en2l-iRRCvO2-v5j1 XIiIsCNMk9gg-eO2hkl8S XLzhOnMmk3DkefFAMx_Vg
  YiHMsA2dv3iQob11DLTIz YxCC6fQfHOPVvBtUkjFCN Z18i0B5CgOe66-YScAZdx ZmDKwRQBuRwfXfGipg7-k _lfXwss_MckZBidbcJsgk
  _p6UGMWOQn5-yf03uGsaN aC-dZfkgNTINqvVTNKfCV eWFaoPnmKyStwT7NEU84w eiR5q0JEbDRy1-WnYIhm4 ezcT88-OmH-5HFOFNqmX7
  fBr2cU-86t14YWbaS3r6- fwkC3nWB_uouifA5kkaBp g-99yx3A8bwFtrfuWdIgb gTeYI2eJtQUh63sZurc3z gYt6bo9DFKz6tSeDLxYVs
  hFpp3c-7Y-CtMOrs3zeyn j5X79-yP1N3FeZSPlbGgw kd1-A_wWOvlSuLDTFUpyb lTp-ATFsCUFEr9I0fMEaO mm8k37Rgk7ChMNwAUdXK2
  p-z74CSp1IOs1rXwAcwcS p8ZML2ebd3ItzCyWsKXLa pKdvc0pwu1zDi8NqnyJkt pdxq6iO1x_esMYYGZEB6c r8r6O1VedjAjSD2MPxJs6
  siXwvRF0A652lrwyQg7bD skoPT2xiuEcUV8vFkHE6S t-4MnpU-Nn7Ph9GQT6zYb tKEl86EXMyTDIoO9nyFTV uEf4gbDzXkj9q1uvkaTny
  vrez-ciNppijhELOxLJOY vsyV8w3Ucl-JGTgeS8bny vuuqdK3FPwe4lH4SHHtM6 x7GwgNdjfzrpQkKTraaqo xrgv7nzXe_v8ORWIbq839
  y-_5bBl0fXY9XlEbpJkrj -bNrqEyUgUbTTEQC2bAVx BHyad8ZHCbeiBZpQxDwsP DHMhMa1FYxiyIgM7_xdgR Glqmoytsnu0n6rfLUjock
  IW64bVIFFkpldy410Pe5F Zf1jknwhPhazxIIJ2X6mX bJEYb0o5CXlfWFcIztDwJ jm7KgY6IuS6pQjkBZ7WUI vFnGZMNN2K_KW1I0B52bq
  H20MNO_ZroDFEmgYzMLcZ ybsNZp-876qEMoA1U51dc tWs1LULVO8OZmog7zsif2 joMVMZY847nXW3WBi-zIn 2NWw98hfm_kimGA4xuyMW
  zdVQGoMs__No_3l_amEWV ycqt74TQ1W0kjmkLXFae5 7ttdbco3tMmYqcRxPsMgm QWuymxfyCmXYraR_cjBDR hYmO_Z9wc9dIqRPmvblbh
  g8NVUevCCqPFphn4FMrGd tga1bdEHrCMoNo6ZYJRcq gXGBEZMERaEfyEDnU3f_t xU_hRFlFpimUOpJTzfnOw 7zzk3uDuhKq7eOH0-Oa00
  URLiB2ln8D_T0dIYGNA1O Unn3ZfmU9z6I1JAfyWqKK 2Jr9KKCyLvvfy0SsoCRkG CZVMu5tqSLaV7WIQNnL77 tSWU3GuBUXLALRjF1TF3j
  groy2C3BTTfonftkwwXDU zxl41beCP2NFbTTnc3lZt zn_VtBXm5-teZmXpwGcNu yVr4oMzxq8BPWf5HLbdwL
`;

const IDS = new Set<unknown>([COLLECTIONS, TRANSFORM_TAGS, USAGE_ANALYTICS].flatMap((ids) => ids.trim().split(/\s+/)));

export function isBuiltIn(id: Id): boolean {
  return typeof id === "string" ? IDS.has(id) : id[0] === AUDIT_DATABASE;
}
