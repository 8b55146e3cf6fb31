# The development records, in the two folds of every cross-validation. `tuning` is fold 0 and `held_out` fold 1; those
# names are the tables' too. A study scores each person by the models that learnt from the other fold.
#
# A record, or a patient's folder, was put in fold 1 if the first byte of the SHA-256 of its name is odd. Records that are
# one person's (workflow_lib/studies/people.py) all take the fold of the first of them.

# Challenge 2015, and the patients of mimic-excerpts.
tuning: [
  "252", "284", "401", "438", "449", "471", "485", a123l, a272s, a429l, a584s, a810s, b124s, b126s, b184s,
  b215l, b216s, b268s, b299l, b308s, b314s, b330s, b388s, b389l, b451l, b455l, b456s, b515l, b562s, b588s,
  b656s, b703l, b722s, b794s, b824s, b849l, f121l, f592s, t108s, t116s, t191l, t192s, t195l, t209l, t235l,
  t284s, t333l, t393l, t406s, t411l, t416s, t424s, t444s, t509l, t567l, t577l, t622s, t688s, t690s, t739l,
  t800s, v133l, v140s, v179l, v241l, v293l, v312s, v365l, v392s, v472s, v483l, v489l, v502s, v522s, v564s,
  v596s, v620s, v682s, v718s, v743l, v765l, v779l, v827l
]
held_out: [
  "055", "231", "254", a134s, a172s, a297l, a382s, a527l, a651l, a754s, b125l, b220s, b231l, b265l, b313l,
  b331l, b340s, b379l, b387l, b528s, b538s, b553l, b560s, b617l, b659l, b685l, b835l, b838s, b839l, b840s,
  b841l, f129l, f236s, f543l, f751l, t110s, t117l, t157l, t173l, t174s, t238s, t251l, t263l, t270s, t276s,
  t277l, t335l, t343l, t384s, t409l, t412s, t417l, t418s, t503l, t504s, t594s, t595l, t665l, t698s, t760s,
  t801l, v201l, v224s, v328s, v338s, v405l, v479l, v541l, v551l, v557l, v573l, v611l, v615l, v625l, v646s,
  v660s, v674s, v749l, v756s, v758s, v767l, v795l, v845l
]

# The records with reference beats. 1033, 1954, 2639 and 42511 had been studied before, so they are in fold 0.
beats:
  tuning:
    beats-hard: [
      "1022", "1033", "1043", "1069", "1077", "1195", "1284", "1503", "1522", "1584", "1686",
      "1715", "1804", "1900", "1906", "1954", "1993", "2132", "2164", "2277", "2384", "2602", "2639", "2664",
      "2886", "41024", "41025", "41164", "41180", "42511", "43247"
    ]
    beats-easy: [
      "104", "106", "108", "120", "124", "132", "134", "136", "138", "142", "144", "146", "148", "150", "152",
      "156", "164", "168", "178", "182", "186", "194"
    ]
    mitdb: [
      "105", "113", "119", "203", "207"
    ]
  held_out:
    beats-hard: [
      "1016", "1073", "1774", "1866", "2201", "2247", "2279", "2296", "2527", "2714", "2732", "2800", "2850",
      "2885", "2923", "3188", "42961"
    ]
    beats-easy: [
      "100", "102", "110", "112", "114", "116", "118", "122", "126", "128", "130", "140", "154", "158", "160",
      "162", "166", "170", "172", "174", "176", "180", "184", "188", "190", "192", "196", "198"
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
    a512s, a550s, a599l, a670s, a740s, a746s, a802s, f189l, f237l, f352s, f414s, f440s, f500s, f563l, f586s,
    f642s, v100s, v111l, v122s, v127l, v131l, v135l, v139l, v147l, v155l, v159l, v176s, v197l, v204s, v205l,
    v233l, v250s, v259l, v275l, v280s, v294s, v303l, v361l, v364s, v369l, v371l, v380s, v402s, v423l, v432s,
    v454s, v475l, v476s, v481l, v482s, v525l, v532s, v534s, v535l, v570s, v571l, v574s, v579l, v630s, v636s,
    v643l, v644s, v647l, v686s, v701l, v732s, v763l, v769l, v775l, v808s, v831l, v833l, v842s
  ]
  held_out: [
    a105l, a142s, a167l, a219l, a273l, a278s, a378s, a514s, a526s, a555l, a558s, a604s, a639l, a668s, a712s,
    a715l, a807l, f321l, f415l, f545l, f572s, f576s, f593l, f618s, f799l, v132s, v158s, v164s, v180s, v188s,
    v200s, v206s, v212s, v217l, v222s, v242s, v247l, v258s, v271l, v282s, v290s, v295l, v298s, v324s, v327l,
    v329l, v336s, v337l, v359l, v367l, v368s, v375l, v381l, v390s, v395l, v400s, v431l, v452s, v491l, v531l,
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

# Records that try the readers, and nstdb's. The README's figures leave them out.
others:
  tuning: [
    "037", "1003", "1009", "3000063", "3975656", "82284982", "83404654", em, ma, s25047
  ]
  held_out: [
    "118e06", bw, mixedsignals, p000020
  ]

# In Challenge 2014, and in slpdb from which much of it is cut, one calibration is taken for one person. These are the
# first two signals' names, gains and baselines, by the fold of the person.
calibrations:
  tuning:
    - ECG 500(0), BP 5.81034(-286)  # 104
    - ECG -1585(0), BP 10(-400)  # 106
    - ECG -500(0), BP 11.0938(-811)  # 124
    - ECG 500(0), BP 7.72857(-1147)  # 136
    - ECG 500(0), BP 7.08974(-1277)  # 142
    - ECG -500(0), BP 6.71429(-761)  # 148
    - ECG -500(0), BP 6.90909(-742)  # 152
    - ECG lead II 249(-55), ART 12.08(-1307)  # 1003
    - II 199(-2), ART 11.63(-1243)  # 1009
    - ECG lead II 315(-58), ART 11.71(-1483)  # 1022
    - ECG Lead II 304(-146), ART 11.85(-1128)  # 1033
    - ECG lead II 400(0), ART 11.82(-1610)  # 1043
    - ECG lead 2 250(-91), ART 11.76(-1304)  # 1077
    - ECG lead II 290(-200), ART 8(-750)  # 1195
    - ECG lead II 290(100), ART 10(0)  # 1284
    - ECG II 295(-45), Pressure1 10(0)  # 1522
    - ECG lead II 279(-38), ART 11.61(-1503)  # 1584
    - II 222(35), ART 11.92(-1482)  # 1686
    - ECG 250(0), BP 10(-1340)  # 1715
    - ECG lead II 290(-150), ART 5.5(-600)  # 1804
    - ECG lead II 215(-94), ART 11.93(-1451)  # 1900
    - ECG lead II 290(-350), ART 10(-1150)  # 1906
    - ECG Lead AVF 290(-300), Pressure 1 9.025(-866)  # 1993
    - ECG lead II 351(-106), ART 11.93(-1186)  # 2164
    - ECG Lead II 150(0), No signal 1000(0)  # 2277
    - ECG II 250(0), Pressure 10(0)  # 2384
    - ECG lead II 252(-118), ART 11.99(-1460)  # 2639
    - ECG lead II 250(0), ART 11.9(-1448)  # 41180
    - ECG lead II 297(3), Pressure 9.17(-907)  # 43247
  held_out:
    - ECG 500(0), BP 6.73077(-968)  # 100
    - ECG -200(0), BP 4.77778(-477)  # 102
    - ECG -500(0), BP 3.71429(-398)  # 110
    - ECG -500(0), BP 9.37288(-1138)  # 112
    - ECG -500(0), BP 5.06061(-513)  # 116
    - ECG -500(0), BP 8.03448(-1018)  # 118
    - ECG -500(0), BP 9.33333(-833)  # 126
    - ECG -500(0), BP 4.35714(-456)  # 140
    - ECG 500(0), BP 7.71711(-963)  # 170
    - ECG lead II 295(-64), ART 11.99(-1444)  # 1016
    - ECG III 250(0), Pressure 10(0)  # 1774
    - ECG Lead II 312(-145), Pressure 8.97(-862)  # 1866
    - ECG lead II 290(-600), ART 8(-700)  # 2279
    - ECG lead II 400(0), ART 11.81(-1388)  # 2296
    - ECG lead II 250(0), ART 14.95(-1457)  # 2732
    - ECG Lead II 250(0), ART 9.76(-1400)  # 2850
    - ECG lead AVL 250(0), Pressure 10(0)  # 2923
    - ECG Lead II 298(9), No signal 1000(0)  # 42961
