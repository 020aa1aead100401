SELECT pg_catalog.set_config('search_path', '', false);
CREATE TABLE public.formsink_deliveries (
    seq bigint NOT NULL,
    id text NOT NULL,
    target text NOT NULL,
    form text,
    method text NOT NULL,
    line text NOT NULL,
    state text NOT NULL,
    due_at bigint,
    tries integer NOT NULL,
    lease text,
    lease_until bigint,
    attempts text NOT NULL,
    key_id text NOT NULL,
    result text NOT NULL,
    created_at bigint NOT NULL,
    settled_at bigint
);
ALTER TABLE public.formsink_deliveries ALTER COLUMN seq ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.formsink_deliveries_seq_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.formsink_keys (
    id text NOT NULL,
    fingerprint text NOT NULL,
    owner text NOT NULL,
    lease_until bigint NOT NULL,
    result text,
    journal text,
    expires_at bigint NOT NULL
);
CREATE TABLE public.formsink_nonces (
    id text NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.formsink_payloads (
    id text NOT NULL,
    sealed text NOT NULL
);
CREATE UNLOGGED TABLE public.formsink_rates (
    client text NOT NULL,
    count integer NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.formsink_registry (
    id text NOT NULL,
    sealed text NOT NULL,
    key_id text NOT NULL,
    version text NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.formsink_states (
    id text NOT NULL,
    sealed text NOT NULL,
    size integer NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.formsink_version (
    version integer NOT NULL
);
INSERT INTO public.formsink_deliveries OVERRIDING SYSTEM VALUE VALUES (1, '2513b795fde2b30c5facb91291f68645', 'later', NULL, 'post', '5b4a99f1ba4a54f7a07413f569da7110c3b286d9e1b74e181fbe8192d5952723', 'delivered', NULL, 1, NULL, NULL, '[{"at":"2019-12-23T04:21:19.615Z","outcome":"accepted","httpStatusCode":200}]', '2481f70d865b', 'v1.UJyEIHX96QTnlBkT.tiGGYoZmHj5z8CMSQ0qwSA.fQNFm2kLf2CnquOL8gh9lYaMByuS6MYZAI9TD4oBdYfqGyJ2IKKdidP4QhLOtGA9SH7m_HfrOijP_IsxXBNEUoMzndyV22PH_DDmq4R1iINqHQOm9JTvkPYha7swEruD748EhGjG9Bau0xxaehEE9mv33XmdMG8DZPVTJHs9fdWmDlAbPozKH_QOcnGkOgocAu_smNJM6D8DYVJUFDenc1ryJ6jhSuuX2JIeJJbvdQ', 1577074879412, 1577074879625);
INSERT INTO public.formsink_deliveries OVERRIDING SYSTEM VALUE VALUES (2, '1c58cc428ecf1e13d60a25ceffbe581c', 'later', NULL, 'post', '6d262fe28cf6a2be8e1cf6d26a7eea79187caf79b2cc1b9f0119f74db69c93c1', 'failed', NULL, 1, NULL, NULL, '[{"at":"2019-12-23T04:21:19.721Z","outcome":"rejected","httpStatusCode":400}]', '2481f70d865b', 'v1.i1c1XIFALjwMvSCv.Qzut-KDNPeCgxtaVFWP0Gg.RUOM30JdpGm5i02T6y49KZKkP_1UW6fZUnKLBuZH37vmCE8wIYqiQpwQ-j8vyzsr9kbzspwgydeZ3P_w5r7DxQID-8Io0qK0cfG8kk7Fx1tExkNmC_pu5HQUzn-EGFWlDG08x2oMal24UeRTTHR_2O-53GGQGFWPngacwgr6nJ-za8_--5_wVzjoGAFJ1rhk2E9X5MpS7oKJ5DlwvAusmiNcAEs3VLnoQnOMptFWtP3Fxi3i-mr9U4Xd10AMJn-3bfFv5-6LvFBwHq6lML-Zy9yqMayeWn3gH-GbdgK8jhjhgayDfD7o', 1577074879681, 1577074879724);
INSERT INTO public.formsink_deliveries OVERRIDING SYSTEM VALUE VALUES (3, '8793ef9c22a001e75c7ce2e3f526b6d7', 'later', NULL, 'post', 'ec3a79ac3022ae15bc0c01a4ba5dc0f97a6b7ca2dba5cbbf3d7e6b0fa2e6d631', 'uncertain', NULL, 1, NULL, NULL, '[{"at":"2019-12-23T04:21:19.907Z","outcome":"unknown","reason":"ECONNRESET"}]', '2481f70d865b', 'v1.d0JSYFuGDJgt7vp1.VZdjZTZJZ1M5jKzn-CreUg.kzBljfjJmmSRf-7MXtIytOjxXbkpChEofahlFEXtfudh7LWN6Y-A4epk9OGoX5FyOVBO9jsZ3L5u2s98J8SRBwX1nEqhdaCAbzMet-fRTib3atKSedqngWYXQPnJFmUtfUUu6pOhAC7HHhmBxk5_fX1WJo3jj77c11SsE7LkDlhVd4DV32G4KJFx1mzhYAzNhKqr5WYukTwIw02ftlUGPVpioFgfzTCz81xOSQgF8yj0HmNTbZDqHQMalwrNvwCxeuPZUkRDGaYFMFTI6l2HWNetCJvu2prhYN7ko9g', 1577074879806, 1577074879920);
INSERT INTO public.formsink_deliveries OVERRIDING SYSTEM VALUE VALUES (4, 'ccf347290f0d52b1d4192ec0b7a9f8ab', 'later', NULL, 'post', '1162f52ea5ca3b157ad8a5c28d1fca202474b16133d839a03826fedf88b6bf6f', 'pending', 1577074883341, 0, NULL, NULL, '[]', '2481f70d865b', 'v1.hMxXK5eQ_8uvp1bE.lyyhz4g3EvtzXV5A7nK0gg.p_vaBf3YeKkv5PLHZFV9Aem8ZRQ6CtPyKyGf9PKjjog0a5SBr7Q4GzZbtWyQDexa04t8tsX-GNCO0CS8MdGEQhufY0KP7fU4RZXh6RtCLWekwCgE0L_aTqzW-TsMwyYJ4J3Yn26-ekcBcRjitd7TpXey_xPGNSeaIP5T6rvDhihgA9etTBaQm3om3rUj_YSqabEk', 1577074883341, NULL);
INSERT INTO public.formsink_deliveries OVERRIDING SYSTEM VALUE VALUES (5, 'cfc5e2e2cd481004e38fb4a729480ca4', 'later', NULL, 'delete', '1162f52ea5ca3b157ad8a5c28d1fca202474b16133d839a03826fedf88b6bf6f', 'pending', NULL, 0, NULL, NULL, '[]', '2481f70d865b', 'v1.iYDk-zUqhAs1ICdI.GEa_ZdPqUOaCQDRy45fyvg.PmoUu6SvEp-NAK8xya2NOUtC7CTggrMmFPtGUs1MBdP2FY5km5pD0ylMHlEv98979iWo53uTNZLOxg79PzgQG6K_Mh5dpFS9P0XBK8tDJf2wKAFcMqEGOx41qusFgsLe6c0bk_-oa7GSddt_-H7R8ycgX1_uAwIUU3D1UTlXLm9dBmDG', 1577074883386, NULL);
INSERT INTO public.formsink_keys VALUES ('935a13caf3e20dcdf6facc6eb3479f0534cd6af158cad769a9b2712efb1ba9dc', '515a16b48a7939877f666c0f124feab1d42a99889778894964c92dd637a09fda', '66b028e0-f415-4166-a55d-f63dec526616', 1577074883336, 'v1.BZ6ju9Rr7dNJtoxT.kVUw6Vx9f7qw2r2iVh3Q3g.5sbwVn3PkzYqr1u9o5ZFwAllzSXj34FSs1KKhceRiDi_ao-EJvEQCd40vhkh8NB8oaPJfurOC9dC5HGD7YLKlSJ8b8wonPCEVFtJzoUq1c3fL45O76Z3H1eVueLMY48r4YC6yAwpR6Eiju4I6by4wr8HjCGMSGvVUDORLgMDwBejgKQ2nVMC1mhPRKw7zaHsEUvu', NULL, 4730674883336);
INSERT INTO public.formsink_keys VALUES ('d3526574e8d053cbb51b47ea3a3ecbba199a3022ef92a55eca6a149043dca718', '480188779cb1b3470e970aa9407f7b329ccbfc46965c107c2c17c6a3bb397544', 'd3679d48-8b8e-4e3b-9993-d87749d6df3a', 1577074883492, 'v1.C7NEyuGASj3lwTW0.QHVhE-XHrXXuc98gXFxAXQ._gmpxUlco96epvof1skPyYlHo-Xo9jU8FH8G-byC55vVomSroo1TeFeo0ySNcVsmIdq70_fdchVrcgSVsBOk7gy5WgY5M532-VVTbmxLmx0inm2aTnzZbfaQY12_MsnrWvQCjfrofiHTBVBbRiFkocdZNDMGwlqfNFq2a9pGF-BO22zjkJkVeuAcV6celflz5LY6fYpkND5MGGFDylGihgWOqFU2', NULL, 4730674883492);
INSERT INTO public.formsink_keys VALUES ('b2dad640aafbfeea48a418729ac9a990d861927426487558e83276b8b74801cf', 'd04cb4b6ddf90d19da6f5e1283fe9662463a26cacdb5f9cf97bc8816ca41894c', '5928b176-bbae-434c-a5b5-c8d38028beac', 1577074883547, 'v1.GvEbzYBQn1OrcM2i.w6_B1wo8ruxUvkrjtjia_w.RLgs20hl_r-3kIeN2V-LU_NxZ88LvRVpy7IBIHfLsGLyc7_qTwefoIvafD8WoX9k5vmdnkN8Uf6IzJOXkSIfvMFwPH_VbsMdYJPXoFsn3sLdOEPuiyQ_rGLDboveHKwh96RySOBX0eEc-rV1wo-BzAWiFh8wbbIJf0LL-ylW', NULL, 4730674883547);
INSERT INTO public.formsink_keys VALUES ('e927db47ac5a4c7419135bbcf6d9b91958cfe45c596ced021008b257ac0ea3df', '92bfb9808fe8c900d77fc52bef8d0b3aba52945148d84a2df3056dd0e3c5211c', 'ebc71f95-8ea7-48f2-ba8b-47d2a004f8d4', 1577074883628, NULL, 'v1.1jPrtlGF6dJdTveg.om3v49JlkmYMvzmnHcAV5Q.h13YdFDQY8sem_tomyDKpFGNvuEDeDSMfzPnp82AowPBAfPVQdc6V3cLAkqSPNqVJ4PkLjVl68dCiaNBcQ1d3aFDrqa6AsqJmrdW3bwpHNdEUVyrcE6i5XUzV22lPifi7Rl4cKWafe3WPHJGStPuULtCDIjyLu3i7HMcM_l8SlVejRzbgZ3uP4A5JC5X8QEJDk1IDOUHzgLWZYmWlOOhYrHn1NcT6ZHBhu3YVGPx1YW-8a_2TAKKrBQG8ecWAx203R7BAmq7rKeZ3i1G3wk3guPvdCuVl1bXL6wZVC2krxAtF538j9Sg9MoQFi654BeQton3kaxTDIvtrqMxPQq2j0LO9V7jmFdwatXI-eVk9Y9aJwqXgqAaWf9qSzaB_8dSYZTkk3M2n4p4ZmZeafi06r2VNGMVBFFk2uCyu8JUwSEBhKa_7Q0_gnwSEQxhjDJaghmTrQXsTJ3vRGbmZcSodZ7UQ19ZlN1hz7yd0uv9GCYnAoIL7akM-L3xKbY6n0mYuSqlaxRS1KyvPe8bcBmGB0-1JcTN1ndNoRh4J-0D7irRutezQQ', 4730674883628);
INSERT INTO public.formsink_payloads VALUES ('2513b795fde2b30c5facb91291f68645', 'v1.I9PuSspRPXNSV4E-.w-ekJRuRq_YUH0Ct-vJ5ug.XWuYlf80Y8tTqUN0qiSFa888ksPZ8Y8dR-IIjPgtueQiMMkj2kFFl0UHYzT6dP3WoC6U0CUbJBMt9QUFHSK2FC0iTDSokIzNORr_fbD0m-sYgsw4QZRfWmXKONC9E6AtBLwLnicwLqSpZCnGi-mSaVv7D9Z3L9lq1idvMz4Pv7qeO508gxNBctFnWi4jFwvNmUOBXv9-5X7hk-MCWxVYVR6BsUoTv8yrNu7Qvtgg2XNct7EfzuAb_yVkDJBmYcu2xMjZODO4NpdZ6LU8pp11F7sv33X64_mxiRYtxOGJnhC6XPJK2GFKizWiXgRFLKrb83lP0CDTr1NrHxuWQkt4Sxpqqi6Y4XX0y8V_icZDuESTnJF0vs0TC6n74o8iwb9UO_O-8MbHh6AuC772Xn43kwsPFgddCG_n_hdnPmjv3qNmW63MmFjgxdvx2d7_FQ6c0w8WpYMZekM5B0QtoxcjH_yMDo4QJs9hmPPLl0_P-DglvNbAj-ZE4_BxII13-O-YE2bs5w18NW5YUd8uxv7QhgOpi25JIW1ExkqdMwGq_RH9J2D4Ti35y40JY05XZ-mqTgHF0u-WY03s0JJZadjrFaOdFIj5zY7hPzo-Zk2gjf9BpMD86oCPhvEzNA');
INSERT INTO public.formsink_payloads VALUES ('1c58cc428ecf1e13d60a25ceffbe581c', 'v1.CYzXdklgnDPWMMx7.CF7U3Oxdf5GvxSXEWoHyvQ.Mq_3PzjIs2lIJ8LG7EWbxuYODZ_CXdkbpQsXNuGi9u5n5FknNHnj1HUpuaxmhoZHRtjZ3MZukZWfaf1zWf_k9UrxTC6Z7BEvuYjwoiMwgWQm-uM5lawrZ4YSG-sAVh19NEMwy9tCYgiePeBm8-4XQU6sN5RWI343sqzNqSPp0et89gaGx2y0g5tcYFv_wLGB3JT5bxL7iSCb7gfZoN3772naH9MBth-2byJ8FNrGhbvCT9SE6xJXQL2zfymWv0DrKGF3UKOmC9y3_xFKxFVXdZeY_8lTMh3T6GHAP6QCYIGeldSx8WuUxFdQf86pjojcRXUE06YXFVkUpr9zCQ4l7T6l7Js2XO_6NjdSujWZJQJQ_KiJTH6gGhkab4-jTKkAcr9ZqRhqAG0_tcEH2nw-GOyJbAmX52ay3Jxs_UzZCjO-AgVoNWtp8nzdWHZfHuOuz_Rw0dlNgq87maaO3XCR8RzJ2vK5cqyPTwC_HwLjNBFV0FIkp1v_AsQkzxCr2pC7l_hZovj_A_wMo3RTXgTKfmtSUSANEaCyB7nMTV__CRdDGCqajmLAH5QwrUw7SH9YkxHN8-ORupX3E-1FpANTMvIo1Xd0pgbQ1zKWgkkeDgWiyHKO0kAPQA');
INSERT INTO public.formsink_payloads VALUES ('8793ef9c22a001e75c7ce2e3f526b6d7', 'v1.WyGpwOgNBsTDps3o.jxYWuQL210jFiltptqV30A.3ndnTP68tizcL531_U90Uwyu5Pqszw1_yLbDzv61tCwEUV6QEEqZpbszJHE6nIEi01zIIfctOipyErk7l6UAvM1SE--zIJxWggo9Z_BtaWH_vX1WhG3Zb46xU4kPmbCgVPyqcztpAy2Y15-wEVe6px76kg2mHTD5pOD0xqHtf3UVANZAnH-FywVIYRmXIQv-6DinMyOuzL0kjXYlXXqd6tsRT24ALb1VHH-7zNEv2MO3BOezNVjfkMqkYEtF5n_nU_fQyTX2QT-1hcppfcs24gJJ6yfJUfapr9-Bv0CPsYb9WS16lTZLpwzSaQGz3TiXhvb7rsc4qqGcxnDjByQxiynuxLD0eqkraG2K1N4ayL8y-6vZIjURJskwuEDpJmCjOqQJAS83JUj-oVo7T_znIaTGZsb232-zJ9UAH7OLNRVGhCIeFV_fj_7YXFEJw79wRpO8_CwRoZ50FcmIzyVWYBCQRwZRCJwZrgMUVXYK1F1EV2UlUrazSPp6iDNgfYcQbttXCZS9Jt1ErnIFZXhkAu8O9l4AuvY6s1khgrYvyRuQSfHhcRGZtXCEuE_L3VZxRcoESTVdg9BASHY9wFSNkcZceKLCXQVYSRgiP6-31Fr9BrvZPHoWuH3f-g');
INSERT INTO public.formsink_payloads VALUES ('ccf347290f0d52b1d4192ec0b7a9f8ab', 'v1.xO9CANHi4K3--HnT.-3zVvybOHvDGdmoC9zPtlg.7_3DbumOAnTVvKauNJyRbysSZdjVjkQp8Y3zwMlotUbI2Yy28RpgcHh73zG3WxMF4gWLkdlXaRmUXoWnIrgv-0NYU8MP_fv__BEmus70q9KA3eFmRZEirUcDiOaqkzPA7YhFyK1s_d1ZaAwBnxMLkrmQwwiFUcRJe-rS4bYlzYes0kIdYW0XQEgPYm-cE1JCoLUTLn4EaNa5JiFQBXAkO9U0jutHdRvjpR-poHUhz9P4Khu45uhpWcpbLk36h4Vggg7RplTJ-KN4P2i0zIfh7maZCq1DdLq8jdiN3mcRuNjb3d-ini5BbKGHcyitlYssZZbHC16rJ2nqzh6z4XQpJdCYYZP229fvKcFJ8JcU2dQ9_s4bdoPwQYN8xLW2qJxoac2dls5KFONYH4DrpR8Xs3bJR-ystbf7It2xY_Ra5HuXk83LuA1OmIJswOXiNeM2qZcl84UMObhNGzzE9PfRtOxaFQwzih-_q9hjdjUMOK8Dtpj_Lnc1NMIAF5d31f4gBk2IpYpckWVLW3btqiBQlZQqWjVlckJt2juWgxY-VI_hnBosWlnyzKER8mY0e2DVCB4kAZu4MvSDKC1MBlhCv_3W9RUfh_hJd_dcXuu92aPrtdotQ_2Y4xVu8ipxDw');
INSERT INTO public.formsink_payloads VALUES ('cfc5e2e2cd481004e38fb4a729480ca4', 'v1.SjcX8KBxeBG3iMh-.2yxL-B6g4uSUz2bPPhXz5g.8xJM2KtJERXQ1nrFMHAj1W7Yc3CYYuSyt-2WHBPLmXDbkL0KmEXQM1_pZWms8rCuIl9v1M_waKODzgXmaDRGRlBlWoU3Wxxo30eMEp8Zrifg7aJponzrKWd9VcWxxJvjpxuBrqOf62XmdrwT1J_SR9ZCWJs5352D7UOx59pYsTY6V3Hi1hEWrpo1fvZqMBz1Kuz6SmOwCLGrqnpgtfGqz9xxSM8LyVLkWKmsxGsks_5_o3mkiFyV4nGg4BqLJzoJ6Qz8LF8P');
INSERT INTO public.formsink_rates VALUES ('127.0.0.1', 17, 1577074939332);
INSERT INTO public.formsink_registry VALUES ('50efe5675144d54c0bd44944cbefe26984484f2af2be89e96bb7e34878f6ffe5', 'v1.VkwGKEWrXUDsPs8b.4WN2-0x2QSD-cQkkYLhD9g.9Sa3WeiXBxbuo5W4yioMrtaOnjGT5cNsy67hTlfAn2pJpoEcnNIz8Wk2750fsVJa4Gth', '2481f70d865b', '5be04464-a65f-4194-9f98-6acd6ad8fcc1', 4730674884125);
INSERT INTO public.formsink_states VALUES ('df0685e7-3c43-4e8d-a445-63789ee90454', 'v1.5ESSNiay4-PlpSxE.dDYDp-zNlqydOfclgaAC2g.zh7gm1oj98BEfk5LbO3ezFOvy7zdVdCh6JuHZYTtJvRxTpN2Z7zCOS-7A1reWjWYvPpURbK72hYEFK8wICT6-I1BFwNUBat6fgMS_NB8px3KTBLOYX-z_BQtFJvw4fp7fI_P_VB2tEKOWDW3fSr-aYr36KLmxU3m3AJfqCHU2pzEIdTLW0Mn4Wm11b-Hh8VVWaZyddhngzjik_7XqAdK3reWQLJEtU1s34v165GsB4HyD-ARQozpV8E7BcXfMjgysu0FXGKwcor1AxY_h88d-hXlqFN787wwmBJfJEQF7jmLQJ5KYSAN3DSvoeQNc6y3VQcnbhoRmFyP9A8dRmXIzv2v41XNC0p88FEbgjkbjoyS9KpySasSiyjzVlNo4bHgxK2_NHcIfAu-8gc34KnKkJ1ZqCa-SKMXWodez7l7ywymlQQ_jaPqTL-uRKOYpOjyUWuuHf257suTL2bRtDVb_bA82Raq6ClZGEkv8HgArkxrCcRH0geXko-lLq5VYeLyEfSMmtxC20Sf731nnt1bDkaKz-MvLzYItjttt8xc-beAsRq3KXKY4Q4GdYe5hSooT3uLkTVxUA1GEk6tnJdHgGb44g7OQb3JSRGOujVlGgIB5GRyFXYmqSaouhNhUa4GtgDHz4XyXvYVr4mTk5lFKuX8xfXH2XhrkxV2i6m3njy2IsYYC1Hby0aMg_SJSSlckyI2hCuqz03QbCGh6pmyQ8phhsAzGoCqZKzaovlrisumknbYicLeM61L9SlbiWI-wKL2gSUN6HvS-GuiStjmOfwfJtGAvqzegx2jBcZ6psk8fmOxLoKMg5w-Yrj5gDeN7X3fsgr-QW3QREGwdvD3BxXVrG1DVXJmeZhpionJlfdLXfylsGLBHPzBqBjleI6tZlRAARyKvrflg9qD6VQj3BYvz_CW6eERZdpYhlrmDaSakfbXykhYIcsG2YE1q2lMZU8vIzYdLArbBTvT9uiKefGBKxNQs7uEY4pqUGayoSIH4j8dfYaGY4hUAukUTbc05XWool7cpHenhNPbzM73A4cWItLw7hu-iTRVtqWs-abiqAidE0fmPIJLm-kmf2xZ0ZADaKvVm4qNL5YxhdSbeIeLjY8oHVYZg-7-RLKzjYJwPx5-W1XYMECDaYLUIlFDHT2qNHnsN0jMl18DhCBGzfx-ZVkwHZ_9YGo1vlNNUUQqHSiSw1rvT5p5iG3XddNK_Zhtt1i3gc3VN4H3eMMdlSNiW3Zj2kAletsa4w32wSb-KB-cI5CDQySaAbJeHbYN3ny0Q9_2hba3KNwvwrTQzT0MUotLyUG8IWRdfhakJHsjyaL42qmaE50Coq6TGMmqaZUW2Ey3WOtFkgiZoKeRpXEUqqey6Wtrk82InA4vpJP3Ilw79_WWfC3hgc7aFxAq0wt1KcBsmg3YHjDDva57ZwCGeWAT5KcYTOXLWw3xyomVGuhLBzINxtKs8dxD7PuDO3MUJJhMTvqvQP85nyO0jLz3aFNRRrIXxLCM2xSs68rOQjK7GyyHyX7gwfJrJk-BOXWw1_I1ripPceXsvZaii3mmWImHYiaGIFzCgx6y_iGkBj9b5tBQGPlUAGu8rLkVRXcFWJ-ibB_qBaJLftNKJ3sFMtSgFRMazbgm6zPQ4pk7Lpki67UZsqdacztkYQqLGmuGBptUM9PyxQQl3_GXdoXahKHB71pHWeyOCRQl8EmTEANlELHM2uMvpUW9rI7PbJLVYTP-0ghizOSmkYNB2ePVvBXEI9tMb0xA1t_yfIlDm1bqpgLk1Jc7I3S_SkE1qLy3TEm8fdweEIZ3cXUdcxpbAM7kaFxKB0p7INyroUx5ciKNOokPzKHI0ZqQbmedcPhfpc9OEstE7MgvJePTcG0BcoDEieEvnya5FJSDsOsCYdFQruZrCS-_C2wxx4PsFTMgB58beUwbYX0yCNA0w4A39pVcxl0amV4wxMIlqmJhntSE1Ja9cOHyelujVYYaqSp4uUJVwEqmhiaIKgEYb43vkxeWozAw6H_8SCDQzOyY_3IYIytdbwX5ZK9zzRUctH6Cct5j888qQQmjDYqiKumrEm65grsI2WHZ5QlfEZ081dROF6kp7FCZaowDqv057SLwIa_qVRYOhiupw9_X0wsZyzFke3iGBdjWgbrFC28eW3RyT6dtsE1uK37BHpAfweZn9dba3LaulIK9jlpkQ9wDdNqtw63KE1a23MqduzPo-Esq6kvl29dPypbxWAxmk3KyfF1WmB0njRnTb5KcayoH64bDmR7HDbtQgs1VFMRv8m4tC_OHsvN5Idk1jvQ9E51TfbbgkcTaYh-iQ6_TEM3QZcAN57OcTVDbS8uuq9VmVLAs8sRawXkJya36Bef3_resQviU-BWJVyMZeWyM3-yDH0tB_ZSLnQAcLlUM2Z3Z0c2LgTitR_37RY-_HavJZFcJAVdHccNxmSDueAaSu0YdOQw6LQk2hg6i8gx5QIRsBHyMeoLvrZZ4XDgmHTYU-4G1dXDpOSr5kuR3EY5l87k6xuOIjiPXoEY_vtdiRH1KfvESStS-tTsr6si-BiRHuWOxmF26rsIxxvurZBhbKfKvFoQQXdrzy20nWlvO0rbwuh4cyE0Zt_VkLt9FzS44RD_0J00MAyu7gHGOsHnLfV8PivvU8tfoAXBC75fQDhE0KTaWmMLqAVkW_nRtCcd4fUYHr21HiLetAGaZZO-l4moxlbpf_p3oHE3jh-OGTNA39_gmQhxSOMjF_xcewH3FH-xQsea30s3ny6yssdwggyukxWcsGlpSZsUTBqxEoKlArRJVKlJCAhBFejjG924SCurxBDCPN53XzDtB70FWZUQgldv7gxkB8d5tj6pRsvb8tFrks80mYA52LfPt6f62Y9PKEEg9cFHmIDE_Sgm2R3s0zo5mROhWD0DYQHEyeP-Dfhq_4dpHg92giZCC4TpBiOD5OCUKUeq9JSjXdgOkxXInkZrYpIic8Y9H_9ENmWsFtYQDd-bZjle-xHi07HpALnLeBpWwTqdKYp9V2jGfmf1xSKgi1rDM7a9bPAF2XXKkYhdhrouBPbeWgMc4KX02cvl_j8_OMxFfd-NxW4xS5I7qX5uCvAN5dQXNsmOfujKON7SzPZ4uu6BmDl-Wnfa5S5z08Gluali3VsraUq_qcHQFA24UORaleI6dkNhDkgL9MsvJNhBVaHQJHQbp4V_Ms5goYhhZPxRd0odNCaWL5uZ06Aj2hGQ', 3274, 4730674884279);
INSERT INTO public.formsink_version VALUES (1);
SELECT pg_catalog.setval('public.formsink_deliveries_seq_seq', 5, true);
ALTER TABLE ONLY public.formsink_deliveries
    ADD CONSTRAINT formsink_deliveries_id_key UNIQUE (id);
ALTER TABLE ONLY public.formsink_deliveries
    ADD CONSTRAINT formsink_deliveries_pkey PRIMARY KEY (seq);
ALTER TABLE ONLY public.formsink_keys
    ADD CONSTRAINT formsink_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.formsink_nonces
    ADD CONSTRAINT formsink_nonces_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.formsink_payloads
    ADD CONSTRAINT formsink_payloads_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.formsink_rates
    ADD CONSTRAINT formsink_rates_pkey PRIMARY KEY (client);
ALTER TABLE ONLY public.formsink_registry
    ADD CONSTRAINT formsink_registry_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.formsink_states
    ADD CONSTRAINT formsink_states_pkey PRIMARY KEY (id);
CREATE INDEX formsink_deliveries_by_line ON public.formsink_deliveries USING btree (line, state, seq);
CREATE INDEX formsink_deliveries_by_state ON public.formsink_deliveries USING btree (state, settled_at);
CREATE INDEX formsink_deliveries_due ON public.formsink_deliveries USING btree (target, due_at) WHERE (due_at IS NOT NULL);
CREATE INDEX formsink_deliveries_leased ON public.formsink_deliveries USING btree (lease_until) WHERE (lease_until IS NOT NULL);
CREATE INDEX formsink_keys_by_expiry ON public.formsink_keys USING btree (expires_at);
CREATE INDEX formsink_nonces_by_expiry ON public.formsink_nonces USING btree (expires_at);
CREATE INDEX formsink_registry_by_expiry ON public.formsink_registry USING btree (expires_at);
CREATE INDEX formsink_states_by_expiry ON public.formsink_states USING btree (expires_at, size);
ALTER TABLE ONLY public.formsink_payloads
    ADD CONSTRAINT formsink_payloads_id_fkey FOREIGN KEY (id) REFERENCES public.formsink_deliveries(id) ON DELETE CASCADE;
