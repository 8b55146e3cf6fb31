# The records of the real test data, in the two folds of every cross-validation. `tuning` is fold 0 and `held_out` fold 1;
# those names are the tables' too. A patient is a folder of mimic-excerpts or a record, and is in fold 1 if the first
# byte of the SHA-256 of its name is odd. A study scores each of these by the models that learnt from the other fold.
tuning: [
  "252", "284", "401", "438", "449", "471", "485", a123l, a172s, a272s, a429l, a584s, a810s, b124s, b126s,
  b184s, b215l, b216s, b268s, b299l, b308s, b314s, b330s, b388s, b389l, b451l, b455l, b456s, b515l, b562s,
  b588s, b656s, b703l, b722s, b794s, b824s, b849l, f121l, f592s, t108s, t116s, t191l, t192s, t195l, t209l,
  t235l, t284s, t333l, t393l, t406s, t411l, t416s, t424s, t444s, t509l, t567l, t577l, t622s, t688s, t690s,
  t739l, t800s, v133l, v140s, v179l, v224s, v241l, v293l, v312s, v365l, v392s, v472s, v483l, v489l, v502s,
  v522s, v557l, v596s, v620s, v682s, v718s, v743l, v765l, v779l, v827l
]
held_out: [
  "055", "231", "254", a134s, a297l, a382s, a527l, a651l, a754s, b125l, b220s, b231l, b265l, b313l, b331l,
  b340s, b379l, b387l, b528s, b538s, b553l, b560s, b617l, b659l, b685l, b835l, b838s, b839l, b840s, b841l,
  f129l, f236s, f543l, f751l, t110s, t117l, t157l, t173l, t174s, t238s, t251l, t263l, t270s, t276s, t277l,
  t335l, t343l, t384s, t409l, t412s, t417l, t418s, t503l, t504s, t594s, t595l, t665l, t698s, t760s, t801l,
  v201l, v328s, v338s, v405l, v479l, v541l, v551l, v564s, v573l, v611l, v615l, v625l, v646s, v660s, v674s,
  v749l, v756s, v758s, v767l, v795l, v845l
]

# The records with reference beats. The hash decides by the first name of a group that looks like one patient (same
# channels, same complexes). 1033, 1954, 2639 and 42511 had been studied before, so they and their groups are in fold 0.
beats:
  one_patient:
    - ["2384", "2886", "41024", "41025", "41164"]
    - ["1522", "1954"]
    - ["1774", "2201"]
    - ["1993", "2132"]
    - ["1866", "2714", "2885"]
    - ["1715", "2664"]
    - ["1069", "1503"]
    - ["2527", "3188"]
  tuning:
    beats-hard: [
      "1022", "1033", "1043", "1073", "1077", "1195", "1284", "1522", "1584", "1686", "1715", "1804", "1900",
      "1906", "1954", "1993", "2132", "2164", "2247", "2277", "2384", "2602", "2639", "2664", "2886", "41024",
      "41025", "41164", "41180", "42511", "43247"
    ]
    beats-easy: [
      "104", "106", "120", "124", "130", "136", "138", "142", "144", "146", "148", "150", "152", "158", "166",
      "168", "172", "184", "186", "188", "196", "198"
    ]
    mitdb: [
      "105", "113", "119", "203", "207"
    ]
  held_out:
    beats-hard: [
      "1016", "1069", "1503", "1774", "1866", "2201", "2279", "2296", "2527", "2714", "2732", "2800", "2850",
      "2885", "2923", "3188", "42961"
    ]
    beats-easy: [
      "100", "102", "108", "110", "112", "114", "116", "118", "122", "126", "128", "132", "134", "140", "154",
      "156", "160", "162", "164", "170", "174", "176", "178", "180", "182", "190", "192", "194"
    ]
    mitdb: [
      "100", "102", "108", "118", "201", "208", "222", "228", "232"
    ]
  # From 6 min on, its annotations drift away from its beats. It is scored like any other.
  not_trained_on: ["41180"]

# More records of Challenge 2015.
alarms-lethal:
  tuning: [
    a109l, a161l, a170s, a223l, a267l, a279l, a301l, a302s, a315l, a372s, a376s, a396s, a436s, a442s, a443l,
    a512s, a550s, a558s, a599l, a670s, a740s, a746s, a802s, f189l, f237l, f352s, f414s, f440s, f500s, f563l,
    f586s, f642s, v100s, v111l, v122s, v127l, v131l, v135l, v139l, v147l, v155l, v159l, v176s, v197l, v204s,
    v205l, v233l, v250s, v259l, v275l, v280s, v294s, v303l, v361l, v364s, v371l, v380s, v402s, v423l, v432s,
    v454s, v475l, v476s, v481l, v482s, v525l, v532s, v534s, v535l, v570s, v571l, v574s, v579l, v630s, v636s,
    v643l, v644s, v647l, v686s, v701l, v732s, v763l, v769l, v775l, v808s, v831l, v833l, v842s
  ]
  held_out: [
    a105l, a142s, a167l, a219l, a273l, a278s, a378s, a514s, a526s, a555l, a604s, a639l, a668s, a712s, a715l,
    a807l, f321l, f415l, f545l, f572s, f576s, f593l, f618s, f799l, v132s, v158s, v164s, v180s, v188s, v200s,
    v206s, v212s, v217l, v222s, v242s, v247l, v258s, v271l, v282s, v290s, v295l, v298s, v324s, v327l, v329l,
    v336s, v337l, v359l, v367l, v368s, v369l, v375l, v381l, v390s, v395l, v400s, v431l, v452s, v491l, v531l,
    v549l, v559l, v568s, v583l, v597l, v601l, v607l, v621l, v629l, v633l, v655l, v671l, v676s, v692s, v714s,
    v724s, v733l, v748s, v770s, v783l, v805l, v843l
  ]

# The records with experts' labels of the rhythm. Only the window classifier learns from them.
rhythms:
  tuning:
    cudb: [cu07, cu15, cu21, cu23, cu25, cu31]
    vfdb: ["418", "422", "430", "605", "614"]
  held_out:
    cudb: [cu01, cu03, cu05, cu09, cu11, cu13, cu17, cu19, cu27, cu29, cu33, cu35]
    vfdb: ["420", "424", "426", "428", "609", "611"]
